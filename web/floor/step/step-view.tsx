import { Check, ScanLine } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { settings } from '../../shared/settings.js';
import { toWords } from '../../shared/words.js';
import type { Answer, Step } from '../api.js';
import { Dock } from '../dock.js';
import { giveCue } from '../feedback.js';
import { fill, language, say } from '../language.js';
import { OtherWaysToScan } from '../scanning/other-ways.js';
import { useScanner } from '../scanning/use-scanner.js';
import { message, refuse } from '../state.js';
import { ControlView } from './controls.js';
import {
  afterKey,
  asText,
  expectedOf,
  type Facts,
  firstDraft,
  Incomplete,
  isFacts,
  toAnswer,
  withAnswer,
  withScan,
} from './draft.js';
import { FactList, labelOf, shownValues } from './facts.js';
import { Keypad } from './keypad.js';
import { type Control, toControl } from './schema.js';

const MAX_DEMO_CODES = 6;

interface Props {
  step: Step;
  /** The answer that is on its way. It is shown, after a reload too, and nothing else can be entered. */
  unsettled: Answer | undefined;
  onAnswer: (data: unknown) => void;
}

/** Draws any step from its properties and the schema of its answer. */
export function StepView({ step, unsettled, onAnswer }: Props): VNode {
  const isLocked = unsettled !== undefined;
  const schema = step.inputSchema;
  const facts = isFacts(step.properties) ? step.properties : {};
  const translations = new Map(Object.entries(schema['x-translations']?.[language.value] ?? {}));
  const word = (text: string): string => fill(translations.get(text) ?? text, facts);

  // An answer that is no object is drawn as the one member of a group, and unwrapped when it is sent.
  const given = toControl(schema, word);
  const root: Control = given.kind === 'group' ? given : { ...given, kind: 'group', parts: [given] };
  const asked = root.parts.filter(({ kind }) => kind !== 'action' && kind !== 'fixed');
  const only = asked.length === 1 ? asked[0] : undefined;
  const scan = asked.find(({ kind }) => kind === 'scan');
  const keypad = asked.find(({ kind }) => kind === 'quantity');
  const sendsAtOnce = only && ['scan', 'choice', 'yesNo'].includes(only.kind) && only.isRequired;

  const [draft, showDraft] = useState(() => {
    const first = firstDraft(root, facts) as Facts;
    return isFacts(unsettled?.data) && only?.kind !== 'scan'
      ? (withAnswer(root, first, unsettled.data) as Facts)
      : first;
  });
  // Keys can come faster than the screen is drawn, so the newest draft is also kept outside the state.
  const entered = useRef({ draft, isSuggested: true }).current;
  const change = (next: Facts): void => {
    message.set(null);
    showDraft((entered.draft = next));
  };

  const send = (sent: Facts): void => {
    try {
      const data = toAnswer(root, sent) as Facts;
      onAnswer(root === given ? data : data[given.name]);
    } catch (error) {
      if (!(error instanceof Incomplete)) throw error;
      refuse(
        say(error.problem === 'missing' ? '{label} is missing.' : '{label} must be a number.', {
          label: error.message,
        }),
      );
    }
  };
  const onScan = (code: string): void => {
    if (isLocked) return refuse(say('Wait: the last answer is still on its way.'));
    // With every scan control filled, the person means to correct the first.
    const filled = (withScan(root, entered.draft, code) ?? (scan && { ...entered.draft, [scan.name]: code })) as
      | Facts
      | undefined;
    if (!filled) return refuse(say('No scan is needed here.'));
    if (only?.kind === 'scan') return send(filled);
    change(filled);
    giveCue('right');
  };
  const onKey = (key: string): (() => void) => {
    const before = { ...entered };
    if (keypad && !isLocked && key === 'Enter') {
      send(entered.draft);
    } else if (keypad && !isLocked) {
      change({
        ...entered.draft,
        [keypad.name]: afterKey(asText(entered.draft[keypad.name]), key, entered.isSuggested),
      });
      entered.isSuggested = false;
    }
    return () => showDraft(Object.assign(entered, before).draft);
  };
  useScanner({ onScan, onKey: keypad && onKey });

  const target = scan && expectedOf(scan, facts);
  const description = schema.description ?? asText(facts.instruction);
  const drawnElsewhere = [
    scan?.schema['x-expects'],
    keypad && 'unit',
    ...asked.map((control) => control.schema['x-from']),
  ];
  return (
    <>
      <div class="content stack" inert={isLocked}>
        <div>
          <h1>{word(schema.title ?? (asText(facts.title) || toWords(step.nextActivityName)))}</h1>
          {description && <p class="muted">{word(description)}</p>}
        </div>
        {target && (
          <p class="target" data-long={target.length > 9}>
            <small>{word(labelOf(scan.schema['x-expects'] ?? '', schema['x-show']))}</small>
            {target}
          </p>
        )}
        <FactList facts={facts} shown={schema['x-show']} except={drawnElsewhere} word={word} />
        {asked.map((control) =>
          control === keypad ? (
            <Keypad
              key={control.name}
              label={control.label}
              text={asText(draft[control.name])}
              expected={expectedOf(control, facts)}
              unit={asText(facts.unit)}
              isWhole={control.schema.type === 'integer'}
              onKey={onKey}
            />
          ) : control === only && control.kind === 'scan' ? (
            <p key={control.name} class="scan-ready">
              <ScanLine />
              {say('Ready to scan')}
            </p>
          ) : (
            <ControlView
              key={control.name}
              control={control}
              draft={draft[control.name]}
              facts={facts}
              word={word}
              isLabelled={control === only && (control === given || !control.schema.title)}
              onChange={(value) => (sendsAtOnce ? send : change)({ ...entered.draft, [control.name]: value })}
            />
          ),
        )}
        {settings.demo && scan && <DemoCodes codes={target ? [target] : listedCodes(facts)} onScan={onScan} />}
      </div>
      <Dock>
        {withScan(root, firstDraft(root, facts), '') !== undefined && <OtherWaysToScan onScan={onScan} />}
        {root.parts
          .filter(({ kind }) => kind === 'action')
          .map(({ name, label }) => (
            <button key={name} class="button" onClick={() => onAnswer({ [name]: true })}>
              {label}
            </button>
          ))}
        {!sendsAtOnce && only?.kind !== 'scan' && (
          <button class="button primary" onClick={() => send(entered.draft)}>
            <Check />
            {say('Confirm')}
          </button>
        )}
      </Dock>
    </>
  );
}

function DemoCodes({ codes, onScan }: { codes: string[]; onScan: (code: string) => void }): VNode | null {
  if (codes.length === 0) return null;
  return (
    <div class="demo" role="group" aria-label={say('Demo: tap to scan')}>
      <small>{say('Demo: tap to scan')}</small>
      {codes.map((code) => (
        <button key={code} class="button" onClick={() => onScan(code)}>
          {code}
        </button>
      ))}
    </div>
  );
}

/** Where any of several codes will do, a step lists them, each at the head of a row. */
function listedCodes(facts: Facts): string[] {
  const rows = Object.values(facts).filter(Array.isArray).flat().filter(isFacts);
  return [...new Set(rows.flatMap((row) => shownValues(row)[0] ?? []))].slice(0, MAX_DEMO_CODES);
}
