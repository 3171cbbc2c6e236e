import { type LucideIcon, X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { Modal, Notice } from '../../shared/parts.js';
import { messageOf, randomId } from '../../shared/request.js';
import { useSession } from '../api.js';
import { refresh } from './load.js';
import { toast } from './toasts.js';

interface DialogProps {
  title: string;
  wide?: boolean | undefined;
  onClose: () => void;
  children: ComponentChildren;
}

export function Dialog({ title, wide, onClose, children }: DialogProps): VNode {
  return (
    <Modal label={title} class={wide ? 'dialog wide' : 'dialog'} onClose={onClose}>
      <div class="dialog-head">
        <h2>{title}</h2>
        <button type="button" class="button quiet" aria-label="Close" onClick={onClose}>
          <X />
        </button>
      </div>
      <div class="dialog-body stack">{children}</div>
    </Modal>
  );
}

export interface Submission {
  /** A field's value, trimmed. */
  text: (name: string) => string;
  /** The values of every field of that name. */
  texts: (name: string) => string[];
  /** It stays the same when the same values are sent again after an error, so that the change is made only once. */
  requestId: string;
}

interface ActionProps {
  label: string;
  icon?: LucideIcon;
  look?: 'primary' | 'quiet';
  title: string;
  /** The text of the dialog's button, if not `label`. */
  confirm?: string;
  danger?: boolean;
  wide?: boolean;
  /** It changes nothing, so a reader may use it too. */
  onlyReads?: boolean;
  /** If it returns text, the dialog closes and a toast shows the text. An element is shown in the dialog instead. */
  act: (submission: Submission) => Promise<string | VNode>;
  /** The element that `act` returned replaces the form, which cannot then be sent twice. */
  once?: boolean;
  children?: ComponentChildren;
}

/** A button that opens a form. Someone who may only read does not see it. */
export function Action(props: ActionProps): VNode | null {
  const [isOpen, setOpen] = useState(false);
  if (!useSession().canWrite && !props.onlyReads) return null;
  return (
    <>
      <button class={`button ${props.look ?? ''}`} onClick={() => setOpen(true)}>
        {props.icon && <props.icon />}
        {props.label}
      </button>
      {isOpen && (
        <Dialog title={props.title} wide={props.wide} onClose={() => setOpen(false)}>
          <ActionForm {...props} onClose={() => setOpen(false)} />
        </Dialog>
      )}
    </>
  );
}

function ActionForm({ act, onClose, ...props }: ActionProps & { onClose: () => void }): VNode {
  const [state, setState] = useState<{ isBusy?: boolean; error?: string; result?: VNode }>({});
  const unanswered = useRef<{ values: string; requestId: string }>();

  const submit = async (form: FormData): Promise<void> => {
    const values = JSON.stringify([...form]);
    if (unanswered.current?.values !== values) unanswered.current = { values, requestId: randomId() };
    const texts = (name: string): string[] => form.getAll(name).map((value) => (value as string).trim());
    const text = (name: string): string => texts(name)[0] ?? '';
    setState({ isBusy: true });
    try {
      const result = await act({ texts, text, requestId: unanswered.current.requestId });
      unanswered.current = undefined;
      refresh();
      if (typeof result !== 'string') return setState({ result });
      toast('good', result);
      onClose();
    } catch (error) {
      setState({ error: messageOf(error) });
    }
  };
  const onSubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    void submit(new FormData(event.currentTarget as HTMLFormElement));
  };

  if (props.once && state.result) return state.result;
  return (
    <form class="stack" onSubmit={onSubmit}>
      {props.children}
      {state.error && <Notice tone="bad">{state.error}</Notice>}
      {state.result}
      <div class="row dialog-foot">
        <button type="button" class="button" onClick={onClose}>
          Close
        </button>
        <button class={props.danger ? 'button danger' : 'button primary'} disabled={state.isBusy}>
          {props.confirm ?? props.label}
        </button>
      </div>
    </form>
  );
}

interface QuickActionProps extends Pick<ActionProps, 'label' | 'icon' | 'onlyReads'> {
  act: () => Promise<string>;
}

/** A button that acts at once, for what needs no input and is easy to undo. */
export function QuickAction(props: QuickActionProps): VNode | null {
  const [isBusy, setBusy] = useState(false);
  if (!useSession().canWrite && !props.onlyReads) return null;
  const press = async (): Promise<void> => {
    setBusy(true);
    try {
      toast('good', await props.act());
      if (!props.onlyReads) refresh();
    } catch (error) {
      toast('bad', messageOf(error));
    }
    setBusy(false);
  };
  return (
    <button class="button" disabled={isBusy} onClick={() => void press()}>
      {props.icon && <props.icon />}
      {props.label}
    </button>
  );
}
