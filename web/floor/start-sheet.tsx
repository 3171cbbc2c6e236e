import type { VNode } from 'preact';
import type { Startable } from './api.js';
import { say } from './language.js';
import { Sheet } from './sheet.js';
import { start } from './work.js';

/** The choice of work to start, with the code that was scanned or with none. */
export function StartSheet(props: { choices: Startable[]; code: string | null; onClose: () => void }): VNode {
  const { code, onClose } = props;
  const choose = (name: string): void => {
    onClose();
    void start(name, code);
  };
  return (
    <Sheet title={say(code === null ? 'Start other work' : 'What shall be done with this code?')} onClose={onClose}>
      {props.choices.map(({ name, title }) => (
        <button key={name} class="button" onClick={() => choose(name)}>
          {title}
        </button>
      ))}
    </Sheet>
  );
}
