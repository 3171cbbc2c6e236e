import type { VNode } from 'preact';

/** Up to this many characters in all, options stand side by side. */
const SIDE_BY_SIDE_LENGTH = 28;

interface Props<Value> {
  options: { value: Value; label: string }[];
  chosen: Value;
  onChoose: (value: Value) => void;
}

/** One of a few, as buttons large enough for a glove. */
export function Options<Value>({ options, chosen, onChoose }: Props<Value>): VNode {
  const isShort = options.length <= 3 && options.map(({ label }) => label).join('').length <= SIDE_BY_SIDE_LENGTH;
  return (
    <div class={isShort ? 'options pair' : 'options stack tight'}>
      {options.map(({ value, label }) => (
        <button
          key={label}
          type="button"
          class="button"
          aria-pressed={value === chosen}
          onClick={() => onChoose(value)}
        >
          {label}
        </button>
      ))}
    </div>
  );
}
