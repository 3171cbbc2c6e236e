import type { VNode } from 'preact';
import { toWords } from '../../shared/words.js';
import { formatDecimal, language, say } from '../language.js';
import { asText, type Facts, isFacts } from './draft.js';
import type { Shown } from './schema.js';

/** Properties that the screen draws elsewhere, or that only a program needs. */
const UNSHOWN = /^(progress|title|instruction|id)$|Id$|_id$/;
const LONG_TEXT_LENGTH = 14;

interface Props {
  facts: Facts;
  /** Left out or empty, every property is shown. */
  shown: Shown[] | undefined;
  except?: (string | undefined)[];
  word: (text: string) => string;
}

export function labelOf(property: string, shown: Shown[] | undefined): string {
  return shown?.find((entry) => entry.property === property)?.title ?? toWords(property);
}

export function FactList({ facts, shown, except = [], word }: Props): VNode | null {
  const names = shown?.length
    ? shown.map(({ property }) => property)
    : Object.keys(facts).filter((name) => !UNSHOWN.test(name));
  const listed = names.filter((name) => !except.includes(name) && describe(facts[name]) !== '');
  // A quantity and its unit read as one.
  const unit = listed.includes('quantity') && listed.includes('unit') ? describe(facts.unit) : '';
  const given = listed.filter((name) => !unit || name !== 'unit');
  if (given.length === 0) return null;
  return (
    <dl class="facts">
      {given.map((name) => {
        const value = facts[name];
        const text = name === 'quantity' ? `${formatDecimal(describe(value))} ${unit}` : describe(value);
        const rows = Array.isArray(value) ? value.filter(isFacts) : [];
        return (
          <div key={name} class={rows.length > 0 || text.length > LONG_TEXT_LENGTH ? 'wide' : undefined}>
            <dt>{word(labelOf(name, shown))}</dt>
            <dd>{rows.length > 0 ? <Rows rows={rows} /> : text}</dd>
          </div>
        );
      })}
    </dl>
  );
}

/** A row's first value leads, its last is set apart if it is a number, and the others go beneath. */
function Rows({ rows }: { rows: Facts[] }): VNode {
  return (
    <ul class="rows">
      {rows.map((row, index) => {
        const [lead, ...rest] = shownValues(row);
        const amount = /^\d+(\.\d+)?$/.test(rest.at(-1) ?? '') ? rest.pop() : undefined;
        return (
          <li key={index}>
            <span class="grow">
              {lead}
              <small>{rest.join(' · ')}</small>
            </span>
            {amount}
          </li>
        );
      })}
    </ul>
  );
}

export function shownValues(row: Facts): string[] {
  return Object.entries(row).flatMap(([name, value]) => (UNSHOWN.test(name) ? [] : describe(value) || []));
}

function describe(value: unknown): string {
  if (typeof value === 'boolean') return say(value ? 'Yes' : 'No');
  if (Array.isArray(value)) return value.map(describe).join(', ');
  if (isFacts(value)) return shownValues(value).join(' · ');
  const text = asText(value);
  const day = /^\d{4}-\d\d-\d\d$/.test(text) ? new Date(text) : undefined;
  if (!day?.toJSON()?.startsWith(text)) return text;
  return day.toLocaleDateString(language.value === 'de' ? 'de' : 'en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
}
