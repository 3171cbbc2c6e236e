import { PackageOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import { Badge, Empty, Field } from '../../shared/parts.js';
import { change, listed, Listing } from '../graphql.js';
import { Action, type Submission } from '../ui/actions.js';
import type { Column } from '../ui/table.js';
import { ItemLink, LocationLink, NAMED_ITEM, type NamedItem } from './links.js';
import { QuantityInput, SuggestingInput } from './inputs.js';

export const STOCK = 'onHand reserved available';

export interface Stock {
  onHand: string;
  reserved: string;
  available: string;
}

interface Balance extends Stock {
  id: string;
  item: NamedItem;
  location: string;
  lot: string | null;
  serial: string | null;
  expiresOn: string | null;
  blockReason: string | null;
}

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
      field="balances"
      args={listed('Balance', { where: { sku: sku && { eq: sku }, within }, order: 'walk' })}
      selection={`id location lot serial expiresOn blockReason ${STOCK} ${NAMED_ITEM}`}
      columns={COLUMNS.filter((column) => !sku || column !== ITEM)}
      empty={<Empty icon={PackageOpen} title="No stock" />}
    />
  );
}

export function ReceiveStock({ sku, location }: { sku?: string; location?: string | undefined }): VNode {
  const receive = async ({ text, requestId }: Submission): Promise<string> => {
    const [lot, expiresOn] = [text('lot') || undefined, text('expiresOn') || undefined];
    const input = { sku: text('sku'), location: text('location'), quantity: text('quantity'), lot, expiresOn };
    await change('receiveStock', { input: ['ReceiveStockInput!', input] }, requestId);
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
