import { Plus, Trash2 } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { say } from '../language.js';
import { Options } from '../options.js';
import { asText, type Facts, firstDraft, rowsOf } from './draft.js';
import { FactList } from './facts.js';
import { Photo } from './photo.js';
import type { Control } from './schema.js';

interface Props {
  control: Control;
  draft: unknown;
  facts: Facts;
  word: (text: string) => string;
  /** Its label is the step's title, or the heading of the list that it is a line of. */
  isLabelled?: boolean;
  onChange: (draft: unknown) => void;
}

export function ControlView(props: Props): VNode | null {
  const { control, draft, onChange } = props;
  switch (control.kind) {
    case 'fixed':
    case 'action':
      return null;
    case 'group':
      return (
        <Labelled {...props}>
          {control.parts.map((part) => (
            <ControlView
              {...props}
              key={part.name}
              isLabelled={false}
              control={part}
              draft={(draft as Facts)[part.name]}
              onChange={(value) => onChange({ ...(draft as Facts), [part.name]: value })}
            />
          ))}
        </Labelled>
      );
    case 'lines':
      return <Lines {...props} />;
    case 'choice':
    case 'yesNo': {
      const yesNo = [
        { value: true, label: say('Yes') },
        { value: false, label: say('No') },
      ];
      const choose = (value: unknown): void => onChange(value === draft && !control.isRequired ? undefined : value);
      return (
        <Labelled {...props}>
          <Options options={control.kind === 'choice' ? control.choices : yesNo} chosen={draft} onChoose={choose} />
        </Labelled>
      );
    }
    case 'confirm':
      return (
        <label class="tick">
          <input
            type="checkbox"
            checked={draft === true}
            onChange={(event) => onChange(event.currentTarget.checked || undefined)}
          />
          {control.label}
        </label>
      );
    case 'photo':
      return (
        <Labelled {...props}>
          <Photo label={control.label} value={asText(draft)} maxLength={control.schema.maxLength} onChange={onChange} />
        </Labelled>
      );
    default:
      return (
        <Labelled {...props}>
          <TextInput {...props} />
        </Labelled>
      );
  }
}

function Labelled({ control, isLabelled, word, children }: Props & { children: ComponentChildren }): VNode {
  return (
    <div class="field" role="group" aria-label={control.label}>
      {!isLabelled && (
        <span>
          {control.label} {!control.isRequired && <small class="muted">{say('optional')}</small>}
        </span>
      )}
      {children}
      {!isLabelled && control.schema.description && <small>{word(control.schema.description)}</small>}
    </div>
  );
}

function TextInput({ control: { kind, label, schema }, draft, onChange }: Props): VNode {
  const common = {
    'aria-label': label,
    value: asText(draft),
    maxLength: schema.maxLength,
    onInput: (event: Event) => onChange((event.target as HTMLInputElement).value),
  };
  if (kind === 'multiline') return <textarea {...common} rows={3} />;
  return (
    <input
      {...common}
      type={kind === 'date' ? 'date' : 'text'}
      inputMode={kind === 'quantity' || kind === 'number' ? 'decimal' : undefined}
      placeholder={kind === 'scan' ? say('Ready to scan') : undefined}
      autocomplete="off"
      enterKeyHint="done"
      // Enter only leaves the field, so that the page hears the scanner again. It does not send the answer.
      onKeyDown={(event) => event.key === 'Enter' && event.currentTarget.blur()}
    />
  );
}

function Lines(props: Props): VNode | null {
  const { control, facts, word, onChange } = props;
  const lines = props.draft as unknown[];
  const rows = rowsOf(control, facts);
  const [line] = control.parts;
  if (!line) return null;
  return (
    <Labelled {...props}>
      {lines.map((entered, index) => (
        <div key={index} class={rows ? 'line stack tight' : line.kind === 'group' ? 'line added' : 'added'}>
          {rows && <FactList facts={rows[index] ?? {}} shown={control.schema['x-show']} word={word} />}
          <ControlView
            {...props}
            isLabelled
            control={line}
            draft={entered}
            facts={rows?.[index] ?? {}}
            onChange={(value) => onChange(lines.with(index, value))}
          />
          {!rows && (
            <button
              type="button"
              class="round muted"
              aria-label={say('Remove line')}
              onClick={() => onChange(lines.toSpliced(index, 1))}
            >
              <Trash2 />
            </button>
          )}
        </div>
      ))}
      {!rows && (
        <button type="button" class="button" onClick={() => onChange([...lines, firstDraft(line, {})])}>
          <Plus />
          {say('Add line')}
        </button>
      )}
    </Labelled>
  );
}
