import { Plus, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { query, type Schema, send } from '../../shared/graphql.js';
import type { Submission } from '../ui/actions.js';
import { useLoad } from '../ui/load.js';
import './warehouse.css';

const SUGGESTIONS = 12;

type Source = 'items' | 'locations' | 'customers' | 'suppliers';

interface SuggestingProps {
  name: string;
  from: Source;
  initial?: string | undefined;
  required?: boolean;
  label?: string;
}

/** Takes a code, and suggests those whose code or name matches what is typed. */
export function SuggestingInput({ name, from, initial = '', required, label }: SuggestingProps): VNode {
  const [search, setSearch] = useState(initial);
  const listId = useId();
  const { data } = useLoad(() => suggest(from, search), [search]);
  return (
    <>
      <input
        name={name}
        list={listId}
        aria-label={label}
        placeholder={label}
        required={required}
        autocomplete="off"
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      <datalist id={listId}>
        {data?.map((node) => (
          <option key={node.code} value={node.code} label={node.name ?? undefined} />
        ))}
      </datalist>
    </>
  );
}

async function suggest(from: Source, typed: string): Promise<Pick<Schema.Location, 'code' | 'name'>[]> {
  const args = { search: typed.trim() || undefined, first: SUGGESTIONS };
  if (from !== 'items') return (await send(query(from, args, { nodes: { code: true, name: true } }))).nodes;
  const { nodes } = await send(query(from, args, { nodes: { sku: true, name: true } }));
  return nodes.map(({ sku, name }) => ({ code: sku, name }));
}

export function QuantityInput({ label }: { label?: string }): VNode {
  return (
    <input
      name="quantity"
      aria-label={label}
      placeholder={label}
      inputMode="decimal"
      pattern="\d+(\.\d+)?"
      title="A number such as 3 or 2.5"
      autocomplete="off"
      required
    />
  );
}

/** The lines of an order or a delivery. */
export function LineInputs(): VNode {
  const [keys, setKeys] = useState([0]);
  return (
    <fieldset class="field">
      <legend>Lines</legend>
      {keys.map((key) => (
        <div key={key} class="order-line">
          <SuggestingInput name="sku" from="items" label="SKU" required />
          <QuantityInput label="Quantity" />
          <button
            type="button"
            class="button quiet"
            aria-label="Remove line"
            disabled={keys.length === 1}
            onClick={() => setKeys(keys.filter((other) => other !== key))}
          >
            <X />
          </button>
        </div>
      ))}
      <div>
        <button type="button" class="button" onClick={() => setKeys([...keys, Math.max(...keys) + 1])}>
          <Plus />
          Add line
        </button>
      </div>
    </fieldset>
  );
}

export function linesOf({ texts }: Submission): { sku: string; quantity: string }[] {
  const quantities = texts('quantity');
  return texts('sku').map((sku, index) => ({ sku, quantity: quantities[index] ?? '' }));
}
