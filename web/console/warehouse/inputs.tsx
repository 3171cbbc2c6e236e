import { Plus, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { listed, read } from '../graphql.js';
import type { Submission } from '../ui/actions.js';
import { useLoad } from '../ui/load.js';
import './warehouse.css';

const SUGGESTIONS = 12;
/** The field that each list is known by. */
const CODES = { items: 'sku', locations: 'code', customers: 'code', suppliers: 'code' };

interface SuggestingProps {
  name: string;
  from: keyof typeof CODES;
  initial?: string | undefined;
  required?: boolean;
  label?: string;
}

/** Takes a code, and suggests those whose code or name matches what is typed. */
export function SuggestingInput({ name, from, initial = '', required, label }: SuggestingProps): VNode {
  const [search, setSearch] = useState(initial);
  const listId = useId();
  const load = (): Promise<{ nodes: { code: string; name: string | null }[] }> =>
    read(from, { ...listed('', { search }), first: ['Int', SUGGESTIONS] }, `nodes { code: ${CODES[from]} name }`);
  const { data } = useLoad(load, [search]);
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
        {data?.nodes.map((node) => (
          <option key={node.code} value={node.code} label={node.name ?? undefined} />
        ))}
      </datalist>
    </>
  );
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

export function linesOf({ texts }: Submission): { sku: string; quantity: string | undefined }[] {
  const quantities = texts('quantity');
  return texts('sku').map((sku, index) => ({ sku, quantity: quantities[index] }));
}
