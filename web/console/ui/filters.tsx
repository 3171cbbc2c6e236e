import { Search } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { setParameters, useParameters } from '../router.js';
import { formatCount } from './format.js';

const TYPING_PAUSE_MS = 300;

/** A search box whose text lives in the address, under `name`. */
export function SearchBox({ name, label }: { name: string; label: string }): VNode {
  const saved = useParameters()[name] ?? '';
  const [typed, setTyped] = useState<string>();
  const timer = useRef<ReturnType<typeof setTimeout>>();
  useEffect(() => () => clearTimeout(timer.current), []);
  const type = (text: string): void => {
    setTyped(text);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      setParameters({ [name]: text });
      setTyped(undefined);
    }, TYPING_PAUSE_MS);
  };
  return (
    <div class="search">
      <Search />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={typed ?? saved}
        onInput={(event) => type(event.currentTarget.value)}
      />
    </div>
  );
}

interface Choice {
  /** Empty for the choice that holds when the address names none. */
  value: string;
  label: string;
  count?: number | undefined;
}

/** One choice among a few, kept in the address under `name`. */
export function Chips({ name, label, choices }: { name: string; label: string; choices: Choice[] }): VNode {
  const chosen = useParameters()[name] ?? '';
  return (
    <div class="row" role="group" aria-label={label}>
      {choices.map(({ value, label: text, count }) => (
        <button
          key={value}
          class="chip"
          aria-pressed={value === chosen}
          onClick={() => setParameters({ [name]: value })}
        >
          {text}
          {count !== undefined && <span>{formatCount(count)}</span>}
        </button>
      ))}
    </div>
  );
}
