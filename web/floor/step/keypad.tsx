import { Delete } from 'lucide-preact';
import type { VNode } from 'preact';
import { formatDecimal, say } from '../language.js';

const KEYS = ['1', '2', '3', '4', '5', '6', '7', '8', '9', '.', '0'];

interface Props {
  label: string;
  text: string;
  /** The quantity that the workflow asked for, if any. */
  expected: string;
  unit: string;
  isWhole: boolean;
  onKey: (key: string) => void;
}

export function Keypad({ label, text, expected, unit, isWhole, onKey }: Props): VNode {
  const differs = expected !== '' && Number(text) !== Number(expected);
  return (
    <div class="keypad" role="group" aria-label={label}>
      <div class={`keypad-display ${differs ? 'tone-warn' : ''}`} data-differs={differs}>
        <span>{label}</span>
        <output>{formatDecimal(text) || '–'}</output>
        <span>
          {differs && `/ ${formatDecimal(expected)} `}
          {unit}
        </span>
      </div>
      {KEYS.map((key) => (
        <button key={key} type="button" class="button" disabled={key === '.' && isWhole} onClick={() => onKey(key)}>
          {formatDecimal(key)}
        </button>
      ))}
      <button type="button" class="button" aria-label={say('Delete last digit')} onClick={() => onKey('Backspace')}>
        <Delete />
      </button>
    </div>
  );
}
