import { PackageOpen, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { query, type Schema, type Selected, send } from '../../shared/graphql.js';
import { Empty, Field, Notice } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { change } from '../graphql.js';
import { href, navigate, useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { SearchBox } from '../ui/filters.js';
import { Card, Facts, Page, Tabs } from '../ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { SuggestingInput } from './inputs.js';
import { Ledger } from './ledger.js';
import { ItemLink, LocationLink, NAMED_ITEM } from './links.js';
import { LocationTree } from './location-tree.js';
import { Balances, ReceiveStock, STOCK, stockColumns } from './stock.js';

const KINDS: Schema.LocationKind[] = ['BIN', 'AREA', 'CONTAINER', 'DOCK', 'STAGING'];
const MAX_TOTALS = 200;
const LOCATION = {
  code: true,
  name: true,
  kind: true,
  allocatable: true,
  childCount: true,
  parent: { code: true },
} as const;
const TOTAL = { ...STOCK, item: NAMED_ITEM } as const;

type Total = Selected<Schema.ItemStock, typeof TOTAL>;

export function LocationsPage(): VNode {
  const { code, search } = useParameters();
  const actions = (
    <>
      <a class="button" href={href('labels', { prefix: code })}>
        Labels
      </a>
      <ReceiveStock location={code} />
      <NewLocation parent={code} />
    </>
  );
  return (
    <Page
      title="Locations"
      about="The warehouse in walking order. A location's stock includes all that is inside it."
      actions={actions}
    >
      <div class="split">
        <Card>
          <div class="toolbar">
            <SearchBox name="search" label="Search locations" />
          </div>
          <LocationTree search={search?.trim()} />
        </Card>
        {code ? (
          <Chosen code={code} />
        ) : (
          <Card title="All stock">
            <Balances />
          </Card>
        )}
      </div>
    </Page>
  );
}

function Chosen({ code }: { code: string }): VNode {
  const found = useLoad(() => send(query('location', { code }, LOCATION)), [code]);
  return (
    <Loaded from={found}>
      {(location) =>
        location ? (
          <div class="stack">
            <Card title={[location.code, location.name].filter(Boolean).join(' · ')}>
              <Facts
                facts={{
                  Kind: toWords(location.kind),
                  Inside: location.parent && <LocationLink code={location.parent.code} />,
                  'Locations in it': location.childCount,
                  'Orders are picked from it': location.allocatable ? 'Yes' : 'No',
                }}
              />
            </Card>
            <Tabs
              tabs={[
                { title: 'Stock', content: <Balances within={code} /> },
                { title: 'Totals by item', content: <Totals code={code} /> },
                { title: 'Ledger', content: <Ledger where={{ within: code }} /> },
              ]}
            />
          </div>
        ) : (
          <Notice tone="bad">There is no location {code}.</Notice>
        )
      }
    </Loaded>
  );
}

function Totals({ code }: { code: string }): VNode {
  const load = async (): Promise<Total[]> => {
    const location = await send(query('location', { code }, { contents: { $args: { first: MAX_TOTALS }, ...TOTAL } }));
    return location?.contents ?? [];
  };
  return (
    <Loaded from={useLoad(load, [code], LIVE_MS)}>
      {(contents) => (
        <>
          <Table
            rows={contents}
            empty={<Empty icon={PackageOpen} title="No stock" />}
            columns={[
              { title: 'Item', cell: ({ item }) => <ItemLink item={item} /> },
              { title: 'Unit', cell: ({ item }) => item.unit },
              ...stockColumns<Total>((total) => total),
            ]}
          />
          {contents.length === MAX_TOTALS && <p class="card-foot muted">These are the first {MAX_TOTALS} items.</p>}
        </>
      )}
    </Loaded>
  );
}

function NewLocation({ parent }: { parent: string | undefined }): VNode {
  const create = async ({ text, requestId }: Submission): Promise<string> => {
    const input = {
      code: text('code'),
      name: text('name') || undefined,
      kind: KINDS.find((kind) => kind === text('kind')),
      parent: text('parent') || undefined,
    };
    await change('createLocation', { input }, requestId);
    navigate(href('locations', { code: input.code }));
    return 'The location was created.';
  };
  return (
    <Action label="New location" icon={Plus} look="primary" title="New location" confirm="Create" act={create}>
      <div class="fields">
        <Field label="Code">
          <input name="code" required autofocus />
        </Field>
        <Field label="Name">
          <input name="name" />
        </Field>
      </div>
      <div class="fields">
        <Field label="Kind">
          <select name="kind">
            {KINDS.map((kind) => (
              <option key={kind} value={kind}>
                {toWords(kind)}
              </option>
            ))}
          </select>
        </Field>
        <Field label="Inside">
          <SuggestingInput name="parent" from="locations" initial={parent} />
        </Field>
      </div>
    </Action>
  );
}
