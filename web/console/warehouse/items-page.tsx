import { Package, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { countsPieces } from '../../../src/warehouse/items/piece-units.js';
import { query, type Schema, type Selected } from '../../shared/graphql.js';
import { Empty, Field } from '../../shared/parts.js';
import { DeleteAction, EntityPage } from '../entity-page.js';
import { EventLog } from '../events/event-log.js';
import { ascending, change, list, Listing } from '../graphql.js';
import { href, navigate, useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { SearchBox } from '../ui/filters.js';
import { Tags } from '../ui/format.js';
import { Card, Facts, Page, Tabs } from '../ui/layout.js';
import { Ledger } from './ledger.js';
import { Balances, ReceiveStock, STOCK, stockColumns } from './stock.js';

const ITEM = { id: true, sku: true, name: true, unit: true, wholeUnits: true, barcodes: true, stock: STOCK } as const;
const BACK = { path: 'items', title: 'Items' };

type Item = Selected<Schema.Item, typeof ITEM>;

export function ItemsPage(): VNode {
  const { search } = useParameters();
  const actions = (
    <Action label="New item" icon={Plus} look="primary" title="New item" confirm="Create" act={createItem}>
      <div class="fields">
        <Field label="SKU">
          <input name="sku" required autofocus />
        </Field>
        <Field label="Unit">
          <input name="unit" />
        </Field>
      </div>
      <ItemFields />
    </Action>
  );
  return (
    <Page title="Items" about="What the warehouse keeps, and how much of it." actions={actions}>
      <Card>
        <div class="toolbar">
          <SearchBox name="search" label="Search items" />
        </div>
        <Listing
          of={list('items', { search, orderBy: ascending('sku') }, ITEM)}
          empty={
            <Empty icon={Package} title={search ? 'No item matches' : 'No items yet'}>
              {!search && 'Create one, or import a file.'}
            </Empty>
          }
          columns={[
            { title: 'SKU', cell: ({ sku }) => <a href={href('items/item', { sku })}>{sku}</a> },
            { title: 'Name', cell: ({ name }) => name },
            { title: 'Barcodes', cell: ({ barcodes }) => <Tags tags={barcodes} /> },
            { title: 'Unit', cell: ({ unit }) => unit },
            ...stockColumns<Item>(({ stock }) => stock),
          ]}
        />
      </Card>
    </Page>
  );
}

export function ItemPage(): VNode {
  const { sku = '' } = useParameters();
  return (
    <EntityPage of={query('item', { sku }, ITEM)} back={BACK}>
      {(item) => (
        <Page title={item.name} back={BACK} actions={<ItemActions item={item} />}>
          <Card>
            <Facts
              facts={{
                SKU: item.sku,
                'On hand': `${item.stock.onHand} ${item.unit}`,
                Reserved: item.stock.reserved,
                Available: item.stock.available,
                Barcodes: item.barcodes.join(', '),
              }}
            />
          </Card>
          <Tabs
            tabs={[
              { title: 'Stock', content: <Balances sku={item.sku} /> },
              { title: 'Ledger', content: <Ledger where={{ itemId: { eq: item.id } }} /> },
              { title: 'Events', content: <EventLog entityId={item.id} /> },
            ]}
          />
        </Page>
      )}
    </EntityPage>
  );
}

function ItemActions({ item }: { item: Item }): VNode {
  const update = async ({ text, requestId }: Submission): Promise<string> => {
    await change(
      'updateItem',
      {
        input: {
          id: item.id,
          name: text('name'),
          wholeUnits: wholeUnitsOf(text),
          barcodes: barcodesOf(text('barcodes')),
        },
      },
      requestId,
    );
    return 'The item was changed.';
  };
  return (
    <>
      <a class="button" href={href('labels', { of: 'items', prefix: item.sku })}>
        Label
      </a>
      <ReceiveStock sku={item.sku} />
      <Action label="Edit" title={`Edit ${item.sku}`} confirm="Save" act={update}>
        <ItemFields item={item} />
      </Action>
      <DeleteAction mutation="deleteItem" id={item.id} name={item.sku} back={BACK}>
        Only an item that is not in stock or in use can be deleted. Its ledger entries stay.
      </DeleteAction>
    </>
  );
}

function ItemFields({ item }: { item?: Item }): VNode {
  return (
    <>
      <Field label="Name">
        <input name="name" defaultValue={item?.name} required />
      </Field>
      <Field label="Quantities">
        <select name="quantities">
          {!item && <option value="">Whole units, if it is counted in pieces</option>}
          <option value="whole" selected={item?.wholeUnits === true}>
            Whole units only
          </option>
          <option value="fractions" selected={item?.wholeUnits === false}>
            Fractions too
          </option>
        </select>
      </Field>
      <Field label="Barcodes" hint="One on each line.">
        <textarea name="barcodes" rows={3} defaultValue={item?.barcodes.join('\n')} />
      </Field>
    </>
  );
}

/** Barcodes are separated by lines, because one may hold a comma, and a scanner ends each with Enter. */
function barcodesOf(text: string): string[] {
  return text.split(/\s*\n\s*/).filter(Boolean);
}

function wholeUnitsOf(text: Submission['text']): boolean {
  return text('quantities') ? text('quantities') === 'whole' : countsPieces(text('unit') || 'each');
}

async function createItem({ text, requestId }: Submission): Promise<string> {
  const input = {
    sku: text('sku'),
    name: text('name'),
    unit: text('unit') || undefined,
    wholeUnits: wholeUnitsOf(text),
    barcodes: barcodesOf(text('barcodes')),
  };
  await change('createItem', { input }, requestId);
  navigate(href('items/item', { sku: input.sku }));
  return 'The item was created.';
}
