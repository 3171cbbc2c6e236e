import { Plus, ShoppingCart } from 'lucide-preact';
import type { VNode } from 'preact';
import { query, type Schema, type Selected } from '../../shared/graphql.js';
import { Badge, Empty, Field } from '../../shared/parts.js';
import { EntityPage } from '../entity-page.js';
import { change, descending, list, Listing } from '../graphql.js';
import { href, navigate, useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { PRIORITIES, Priority, Status, Time } from '../ui/format.js';
import { Card, Facts, Page } from '../ui/layout.js';
import { type Column, Table } from '../ui/table.js';
import { DocumentBody, DocumentFilters, LinesDone, StatusAction, useDocumentFilters } from './documents.js';
import { LineInputs, linesOf, SuggestingInput } from './inputs.js';
import { ItemLink, NAMED_ITEM } from './links.js';

const STATUSES: Schema.OrderStatus[] = ['OPEN', 'PICKING', 'PICKED', 'SHIPPED', 'CANCELLED'];
const ORDER = {
  id: true,
  reference: true,
  status: true,
  held: true,
  priority: true,
  dueAt: true,
  createdAt: true,
  customer: { name: true },
} as const;
const LINE = { quantity: true, allocated: true, picked: true, short: true, shipped: true, item: NAMED_ITEM } as const;
const BACK = { path: 'orders', title: 'Orders' };

type Line = Selected<Schema.OrderLine, typeof LINE>;

const LINE_COLUMNS: Column<Line>[] = [
  { title: 'Item', cell: ({ item }) => <ItemLink item={item} /> },
  { title: 'Ordered', kind: 'number', cell: ({ quantity, item }) => `${quantity} ${item.unit}` },
  { title: 'To pick', kind: 'number', cell: ({ allocated }) => allocated },
  { title: 'Picked', kind: 'number', cell: ({ picked }) => picked },
  { title: 'Short', kind: 'number', cell: ({ short }) => (short === '0' ? null : <Badge tone="warn">{short}</Badge>) },
  { title: 'Shipped', kind: 'number', cell: ({ shipped }) => shipped },
];

export function OrdersPage(): VNode {
  const { search, status } = useDocumentFilters(STATUSES);
  return (
    <Page title="Orders" about="Goods going out. A new order starts its picking workflow." actions={<NewOrder />}>
      <Card>
        <DocumentFilters label="Search orders" statuses={STATUSES} />
        <Listing
          of={list(
            'orders',
            { search, where: { status: status && { eq: status } }, orderBy: descending('createdAt') },
            { ...ORDER, lines: { quantity: true, picked: true } },
          )}
          empty={<Empty icon={ShoppingCart} title={(search ?? status) ? 'No order matches' : 'No orders yet'} />}
          columns={[
            { title: 'Status', cell: (order) => <Status status={order.status} /> },
            { title: 'Reference', cell: ({ id, reference }) => <a href={href('orders/order', { id })}>{reference}</a> },
            { title: 'Customer', cell: ({ customer }) => customer?.name },
            { title: 'Priority', cell: ({ priority }) => <Priority priority={priority} /> },
            {
              title: 'Lines picked in full',
              cell: ({ lines }) => (
                <LinesDone done={lines.filter((line) => line.picked === line.quantity).length} total={lines.length} />
              ),
            },
            { title: 'Created', cell: ({ createdAt }) => <Time time={createdAt} /> },
          ]}
        />
      </Card>
    </Page>
  );
}

export function OrderPage(): VNode {
  const { id = '' } = useParameters();
  return (
    <EntityPage of={query('order', { id }, { ...ORDER, lines: LINE })} back={BACK}>
      {(order) => (
        <Page
          title={`Order ${order.reference}`}
          back={BACK}
          badge={<Status status={order.status} />}
          actions={<OrderActions order={order} />}
        >
          <DocumentBody
            id={id}
            lines={<Table rows={order.lines} columns={LINE_COLUMNS} />}
            facts={
              <Facts
                facts={{
                  Customer: order.customer?.name,
                  'On hold': order.held ? 'Yes' : null,
                  Priority: <Priority priority={order.priority} />,
                  Created: <Time time={order.createdAt} />,
                  Due: order.dueAt && <Time time={order.dueAt} />,
                }}
              />
            }
          />
        </Page>
      )}
    </EntityPage>
  );
}

function OrderActions({ order }: { order: Selected<Schema.Order, typeof ORDER> & { lines: Line[] } }): VNode {
  const { id, status, held, lines } = order;
  const isOpen = status !== 'SHIPPED' && status !== 'CANCELLED';
  return (
    <>
      {isOpen && !held && lines.some(({ short }) => short !== '0') && (
        <StatusAction label="Expedite" mutation="expediteOrder" id={id} done="The order got what could be freed.">
          The order gets what it lacks from less urgent orders that nobody has begun to pick.
        </StatusAction>
      )}
      {isOpen && !held && (
        <StatusAction label="Hold" mutation="holdOrder" id={id} done="The order is on hold.">
          What is not picked yet is released, and the order cannot ship until the hold ends.
        </StatusAction>
      )}
      {isOpen && held && (
        <StatusAction label="End hold" mutation="unholdOrder" id={id} done="The hold has ended.">
          The order reserves what it can, and is offered to the pickers.
        </StatusAction>
      )}
      {status === 'PICKED' && !held && (
        <StatusAction label="Ship order" mutation="shipOrder" id={id} done="The order was shipped.">
          What was picked leaves the warehouse's stock.
        </StatusAction>
      )}
      {isOpen && (
        <StatusAction label="Cancel order" mutation="cancelOrder" id={id} done="The order was cancelled." danger>
          Picking stops, and what is still reserved is released.
        </StatusAction>
      )}
    </>
  );
}

function NewOrder(): VNode {
  return (
    <Action label="New order" icon={Plus} look="primary" title="New order" confirm="Create" act={createOrder}>
      <div class="fields">
        <Field label="Reference">
          <input name="reference" required autofocus />
        </Field>
        <Field label="Customer code">
          <SuggestingInput name="customer" from="customers" />
        </Field>
      </div>
      <div class="fields">
        <Field label="Priority">
          <select name="priority">
            {PRIORITIES.map((name, index) => (
              <option key={name} value={index + 1} selected={name === 'Normal'}>
                {name}
              </option>
            ))}
          </select>
        </Field>
        <Field label="Due">
          <input name="dueAt" type="datetime-local" />
        </Field>
      </div>
      <LineInputs />
    </Action>
  );
}

async function createOrder(submission: Submission): Promise<string> {
  const { text, requestId } = submission;
  const input = {
    reference: text('reference'),
    customer: text('customer') || undefined,
    priority: Number(text('priority')),
    dueAt: text('dueAt') ? new Date(text('dueAt')).toJSON() : undefined,
    lines: linesOf(submission),
  };
  const { order } = await change('createOrder', { input }, requestId, { order: { id: true } });
  navigate(href('orders/order', order));
  return 'The order was created.';
}
