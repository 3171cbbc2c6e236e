import { PackageOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Schema, Selected } from '../../shared/graphql.js';
import { Badge, Empty, Field } from '../../shared/parts.js';
import { ascending, change, list, Listing } from '../graphql.js';
import { Action, type Submission } from '../ui/actions.js';
import type { Column } from '../ui/table.js';
import { ItemLink, LocationLink, NAMED_ITEM } from './links.js';
import { QuantityInput, SuggestingInput } from './inputs.js';

export const STOCK = { onHand: true, reserved: true, available: true } as const;
const BALANCE = {
  id: true,
  location: true,
  lot: true,
  serial: true,
  expiresOn: true,
  blockReason: true,
  ...STOCK,
  item: NAMED_ITEM,
} as const;

type Stock = Selected<Schema.Stock, typeof STOCK>;
type Balance = Selected<Schema.Balance, typeof BALANCE>;

export function stockColumns<Row>(stockOf: (row: Row) => Stock): Column<Row>[] {
  return [
    { title: 'On hand', kind: 'number', cell: (row) => stockOf(row).onHand },
    { title: 'Reserved', kind: 'number', cell: (row) => stockOf(row).reserved },
    { title: 'Available', kind: 'number', cell: (row) => stockOf(row).available },
  ];
}

const ITEM: Column<Balance> = { title: 'Item', cell: ({ item }) => <ItemLink item={item} /> };
const COLUMNS: Column<Balance>[] = [
  { title: 'Location', cell: ({ location }) => <LocationLink code={location} /> },
  ITEM,
  {
    title: 'Lot',
    cell: ({ lot, serial, expiresOn, blockReason }) =>
      (lot ?? serial ?? expiresOn ?? blockReason) && (
        <>
          {[lot, serial].filter(Boolean).join(' · ')} {blockReason && <Badge tone="bad">Blocked: {blockReason}</Badge>}
          {expiresOn && <small>expires {expiresOn}</small>}
        </>
      ),
  },
  ...stockColumns<Balance>((balance) => balance),
];

/** The stock of one item, or in one location and all below it, in walking order. */
export function Balances({ sku, within }: { sku?: string; within?: string | undefined }): VNode {
  return (
    <Listing
      of={list(
        'balances',
        { where: { sku: sku ? { eq: sku } : undefined, within }, orderBy: ascending('walk') },
        BALANCE,
      )}
      columns={COLUMNS.filter((column) => !sku || column !== ITEM)}
      empty={<Empty icon={PackageOpen} title="No stock" />}
    />
  );
}

export function ReceiveStock({ sku, location }: { sku?: string; location?: string | undefined }): VNode {
  const receive = async ({ text, requestId }: Submission): Promise<string> => {
    const [lot, expiresOn] = [text('lot') || undefined, text('expiresOn') || undefined];
    const input = { sku: text('sku'), location: text('location'), quantity: text('quantity'), lot, expiresOn };
    await change('receiveStock', { input }, requestId);
    return 'The stock was booked.';
  };
  return (
    <Action label="Receive stock" title="Receive stock" confirm="Book" act={receive}>
      <div class="fields">
        <Field label="SKU">
          <SuggestingInput name="sku" from="items" initial={sku} required />
        </Field>
        <Field label="Location">
          <SuggestingInput name="location" from="locations" initial={location} required />
        </Field>
        <Field label="Quantity">
          <QuantityInput />
        </Field>
      </div>
      <div class="fields">
        <Field label="Lot">
          <input name="lot" />
        </Field>
        <Field label="Expires on">
          <input name="expiresOn" type="date" />
        </Field>
      </div>
    </Action>
  );
}
