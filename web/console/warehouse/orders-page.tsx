import { Plus, ShoppingCart } from 'lucide-preact';
import type { VNode } from 'preact';
import { Badge, Empty, Field } from '../../shared/parts.js';
import { EntityPage } from '../entity-page.js';
import { change, listed, Listing } from '../graphql.js';
import { href, navigate, useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { PRIORITIES, Priority, Status, Time } from '../ui/format.js';
import { Card, Facts, Page } from '../ui/layout.js';
import { type Column, Table } from '../ui/table.js';
import { DocumentBody, DocumentFilters, LinesDone, StatusAction } from './documents.js';
import { LineInputs, linesOf, SuggestingInput } from './inputs.js';
import { ItemLink, NAMED_ITEM, type NamedItem } from './links.js';

const STATUSES = ['OPEN', 'PICKING', 'PICKED', 'SHIPPED', 'CANCELLED'];
const ORDER = 'id reference status priority dueAt createdAt customer { name }';
const BACK = { path: 'orders', title: 'Orders' };

interface Line {
  item: NamedItem;
  quantity: string;
  allocated: string;
  picked: string;
  short: string;
  shipped: string;
}

interface Order<Known extends keyof Line = keyof Line> {
  id: string;
  reference: string;
  status: string;
  priority: number;
  dueAt: string | null;
  createdAt: string;
  customer: { name: string } | null;
  lines: Pick<Line, Known>[];
}

const LINE_COLUMNS: Column<Line>[] = [
  { title: 'Item', cell: ({ item }) => <ItemLink item={item} /> },
  { title: 'Ordered', kind: 'number', cell: ({ quantity, item }) => `${quantity} ${item.unit}` },
  { title: 'To pick', kind: 'number', cell: ({ allocated }) => allocated },
  { title: 'Picked', kind: 'number', cell: ({ picked }) => picked },
  { title: 'Short', kind: 'number', cell: ({ short }) => (short === '0' ? null : <Badge tone="warn">{short}</Badge>) },
  { title: 'Shipped', kind: 'number', cell: ({ shipped }) => shipped },
];

export function OrdersPage(): VNode {
  const { search, status } = useParameters();
  return (
    <Page title="Orders" about="Goods going out. A new order starts its picking workflow." actions={<NewOrder />}>
      <Card>
        <DocumentFilters label="Search orders" statuses={STATUSES} />
        <Listing<Order<'quantity' | 'picked'>>
          field="orders"
          args={listed('Order', { search, where: { status: status && { eq: status } }, order: '-createdAt' })}
          selection={`${ORDER} lines { quantity picked }`}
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
  const selection = `${ORDER} lines { quantity allocated picked short shipped ${NAMED_ITEM} }`;
  return (
    <EntityPage<Order> field="order" args={{ id: ['ID!', id] }} selection={selection} back={BACK}>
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

function OrderActions({ order: { id, status } }: { order: Order }): VNode {
  return (
    <>
      {status === 'PICKED' && (
        <StatusAction label="Ship order" mutation="shipOrder" id={id} done="The order was shipped.">
          What was picked leaves the warehouse's stock.
        </StatusAction>
      )}
      {status !== 'SHIPPED' && status !== 'CANCELLED' && (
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
    dueAt: text('dueAt') ? new Date(text('dueAt')) : undefined,
    lines: linesOf(submission),
  };
  const { order } = await change<{ order: { id: string } }>(
    'createOrder',
    { input: ['CreateOrderInput!', input] },
    requestId,
    'order { id }',
  );
  navigate(href('orders/order', order));
  return 'The order was created.';
}
