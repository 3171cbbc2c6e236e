import { Plus, Truck } from 'lucide-preact';
import type { VNode } from 'preact';
import { query, type Schema, type Selected } from '../../shared/graphql.js';
import { Empty, Field } from '../../shared/parts.js';
import { EntityPage } from '../entity-page.js';
import { change, descending, list, Listing } from '../graphql.js';
import { href, navigate, useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { Status, Time } from '../ui/format.js';
import { Card, Facts, Page } from '../ui/layout.js';
import { type Column, Table } from '../ui/table.js';
import { DocumentBody, DocumentFilters, LinesDone, StatusAction, useDocumentFilters } from './documents.js';
import { LineInputs, linesOf, SuggestingInput } from './inputs.js';
import { ItemLink, LocationLink, NAMED_ITEM } from './links.js';

const STATUSES: Schema.InboundDeliveryStatus[] = ['EXPECTED', 'RECEIVING', 'CLOSED', 'CANCELLED'];
const DELIVERY = {
  id: true,
  reference: true,
  status: true,
  expectedOn: true,
  location: true,
  createdAt: true,
  supplier: { name: true },
} as const;
const LINE = { lot: true, quantity: true, received: true, remaining: true, item: NAMED_ITEM } as const;
const BACK = { path: 'deliveries', title: 'Deliveries' };

type Line = Selected<Schema.InboundLine, typeof LINE>;

const LINE_COLUMNS: Column<Line>[] = [
  { title: 'Item', cell: ({ item }) => <ItemLink item={item} /> },
  { title: 'Lot', cell: ({ lot }) => lot },
  { title: 'Expected', kind: 'number', cell: ({ quantity, item }) => `${quantity} ${item.unit}` },
  { title: 'Received', kind: 'number', cell: ({ received }) => received },
  { title: 'Remaining', kind: 'number', cell: ({ remaining }) => remaining },
];

export function DeliveriesPage(): VNode {
  const { search, status } = useDocumentFilters(STATUSES);
  return (
    <Page
      title="Deliveries"
      about="Goods coming in. A new delivery starts its receiving workflow."
      actions={<NewDelivery />}
    >
      <Card>
        <DocumentFilters label="Search deliveries" statuses={STATUSES} />
        <Listing
          of={list(
            'inboundDeliveries',
            { search, where: { status: status && { eq: status } }, orderBy: descending('createdAt') },
            { ...DELIVERY, lines: { remaining: true } },
          )}
          empty={<Empty icon={Truck} title={(search ?? status) ? 'No delivery matches' : 'No deliveries yet'} />}
          columns={[
            { title: 'Status', cell: (delivery) => <Status status={delivery.status} /> },
            {
              title: 'Reference',
              cell: ({ id, reference }) => <a href={href('deliveries/delivery', { id })}>{reference}</a>,
            },
            { title: 'Supplier', cell: ({ supplier }) => supplier?.name },
            { title: 'Expected on', cell: ({ expectedOn }) => expectedOn },
            {
              title: 'Lines received in full',
              cell: ({ lines }) => (
                <LinesDone done={lines.filter((line) => line.remaining === '0').length} total={lines.length} />
              ),
            },
            { title: 'Created', cell: ({ createdAt }) => <Time time={createdAt} /> },
          ]}
        />
      </Card>
    </Page>
  );
}

export function DeliveryPage(): VNode {
  const { id = '' } = useParameters();
  return (
    <EntityPage of={query('inboundDelivery', { id }, { ...DELIVERY, lines: LINE })} back={BACK}>
      {({ reference, status, supplier, expectedOn, location, createdAt, lines }) => (
        <Page
          title={`Delivery ${reference}`}
          back={BACK}
          badge={<Status status={status} />}
          actions={<DeliveryActions id={id} status={status} />}
        >
          <DocumentBody
            id={id}
            lines={<Table rows={lines} columns={LINE_COLUMNS} />}
            facts={
              <Facts
                facts={{
                  Supplier: supplier?.name,
                  'Expected on': expectedOn,
                  'Arrives at': location && <LocationLink code={location} />,
                  Created: <Time time={createdAt} />,
                }}
              />
            }
          />
        </Page>
      )}
    </EntityPage>
  );
}

function DeliveryActions({ id, status }: Pick<Schema.InboundDelivery, 'id' | 'status'>): VNode {
  return (
    <>
      {status === 'EXPECTED' && (
        <StatusAction
          label="Cancel delivery"
          mutation="cancelInboundDelivery"
          id={id}
          done="The delivery was cancelled."
          danger
        >
          Nothing can be received against it afterwards.
        </StatusAction>
      )}
      {status === 'RECEIVING' && (
        <StatusAction label="Close delivery" mutation="closeInboundDelivery" id={id} done="The delivery was closed.">
          What has not come is no longer expected.
        </StatusAction>
      )}
    </>
  );
}

function NewDelivery(): VNode {
  return (
    <Action label="New delivery" icon={Plus} look="primary" title="New delivery" confirm="Create" act={createDelivery}>
      <div class="fields">
        <Field label="Reference">
          <input name="reference" required autofocus />
        </Field>
        <Field label="Supplier code">
          <SuggestingInput name="supplier" from="suppliers" />
        </Field>
        <Field label="Expected on">
          <input name="expectedOn" type="date" />
        </Field>
      </div>
      <LineInputs />
    </Action>
  );
}

async function createDelivery(submission: Submission): Promise<string> {
  const { text, requestId } = submission;
  const input = {
    reference: text('reference'),
    supplier: text('supplier') || undefined,
    expectedOn: text('expectedOn') || undefined,
    lines: linesOf(submission),
  };
  const { inboundDelivery } = await change('createInboundDelivery', { input }, requestId, {
    inboundDelivery: { id: true },
  });
  navigate(href('deliveries/delivery', inboundDelivery));
  return 'The delivery was created.';
}
