import { BookOpen, Download } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Schema, Selected } from '../../shared/graphql.js';
import { Empty, Field } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { list, Listing, NEWEST_FIRST } from '../graphql.js';
import { useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { Chips, SearchBox } from '../ui/filters.js';
import { Time } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import type { Column } from '../ui/table.js';
import { exportFile } from './files.js';
import { ItemLink, LocationLink, NAMED_ITEM } from './links.js';
import './warehouse.css';

const KINDS: Record<string, Entry['kind'][]> = {
  Receipts: ['RECEIVE'],
  Picks: ['PICK'],
  Shipments: ['SHIP'],
  Moves: ['TRANSFER', 'REPLENISH', 'CARRY', 'LOAD', 'UNLOAD'],
  Corrections: ['ADJUST', 'COUNT'],
  Reservations: ['RESERVE', 'RELEASE'],
  Blocks: ['BLOCK', 'UNBLOCK'],
};

const ENTRY = {
  id: true,
  time: true,
  kind: true,
  location: true,
  lot: true,
  quantity: true,
  reserved: true,
  reason: true,
  user: { name: true },
  item: NAMED_ITEM,
} as const;

type Entry = Selected<Schema.LedgerEntry, typeof ENTRY>;

const COLUMNS: Column<Entry>[] = [
  { title: 'Time', cell: ({ time }) => <Time time={time} /> },
  {
    title: 'What',
    cell: ({ kind, reason }) => (
      <>
        {toWords(kind)}
        <small>{reason}</small>
      </>
    ),
  },
  { title: 'Item', cell: ({ item }) => <ItemLink item={item} /> },
  { title: 'Location', cell: ({ location }) => <LocationLink code={location} /> },
  { title: 'Lot', cell: ({ lot }) => lot },
  { title: 'By', cell: ({ user }) => user?.name },
  { title: 'On hand', kind: 'number', cell: ({ quantity }) => signed(quantity) },
  { title: 'Reserved', kind: 'number', cell: ({ reserved }) => signed(reserved) },
];

export function LedgerPage(): VNode {
  const { search, show } = useParameters();
  const kinds = Object.entries(KINDS).find(([label]) => label === show)?.[1];
  return (
    <Page
      title="Ledger"
      about="Every change to stock, newest first. An entry is never changed or removed."
      actions={<ExportLedger />}
    >
      <Card>
        <div class="toolbar">
          <SearchBox name="search" label="Search the ledger" />
          <Chips
            name="show"
            label="Kind"
            choices={[{ value: '', label: 'All' }, ...Object.keys(KINDS).map((label) => ({ value: label, label }))]}
          />
        </div>
        <Ledger search={search} where={{ kind: kinds && { in: kinds } }} />
      </Card>
    </Page>
  );
}

function ExportLedger(): VNode {
  const save = ({ text }: Submission): Promise<string> => {
    const days = ['from', 'to'].filter(text).map((name) => [name, text(name)]);
    return exportFile('ledger', text('format'), Object.fromEntries(days));
  };
  return (
    <Action label="Export" icon={Download} title="Export the ledger" onlyReads act={save}>
      <div class="fields">
        <Field label="First day">
          <input name="from" type="date" autofocus />
        </Field>
        <Field label="Last day">
          <input name="to" type="date" />
        </Field>
        <Field label="Format">
          <select name="format">
            <option value="csv">CSV</option>
            <option value="xlsx">Excel</option>
          </select>
        </Field>
      </div>
    </Action>
  );
}

export function Ledger({ where, search }: { where: Schema.LedgerEntryWhere; search?: string | undefined }): VNode {
  return (
    <Listing
      of={list('ledger', { where, search, orderBy: NEWEST_FIRST }, ENTRY)}
      columns={COLUMNS}
      empty={<Empty icon={BookOpen} title="No entries" />}
    />
  );
}

function signed(quantity: string): VNode | null {
  if (quantity === '0') return null;
  return quantity.startsWith('-') ? <span>−{quantity.slice(1)}</span> : <span class="increase">+{quantity}</span>;
}
