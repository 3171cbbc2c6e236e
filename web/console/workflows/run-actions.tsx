import { Ban, CircleHelp, OctagonX, Radio, SquarePen } from 'lucide-preact';
import type { VNode } from 'preact';
import type { RunKey } from '../../../src/api/console/views.js';
import { Field } from '../../shared/parts.js';
import { messageOf } from '../../shared/request.js';
import { get, post } from '../api.js';
import type { RunProps } from './run-props.js';
import { Action, type Submission } from '../ui/actions.js';
import { Json } from '../ui/json.js';
import { useLoad } from '../ui/load.js';
import { ResetAction } from './reset-action.js';

type MessageKind = 'signal' | 'query' | 'update';

interface Handlers {
  result: { definition?: Partial<Record<`${MessageKind}Definitions`, { name: string }[]>> } | null;
}

export function RunActions({ run, events }: RunProps): VNode {
  const key = { workflowId: run.workflowId, runId: run.runId };
  const send = (kind: MessageKind, { text, requestId }: Submission): Promise<{ result: unknown }> =>
    post(`run/${kind}`, { ...key, requestId, name: text('name'), args: parseArguments(text('arguments')) });
  const ask = (kind: MessageKind) => async (submission: Submission) => (
    <Json value={(await send(kind, submission)).result} />
  );
  const end =
    (path: string, done: string) =>
    async ({ text, requestId }: Submission) => {
      await post(path, { ...key, requestId, reason: text('reason') });
      return done;
    };
  const reason = (
    <Field label="Reason">
      <input name="reason" maxLength={1000} autofocus />
    </Field>
  );
  const isOpen = !run.closeTime;
  return (
    <>
      {isOpen && (
        <Action
          label="Signal"
          icon={Radio}
          title="Send a signal"
          confirm="Send"
          act={(submission) => send('signal', submission).then(() => 'The signal was sent.')}
        >
          <MessageFields run={key} kind="signal" />
        </Action>
      )}
      <Action label="Query" icon={CircleHelp} title="Run a query" confirm="Run" act={ask('query')}>
        <MessageFields run={key} kind="query" />
      </Action>
      {isOpen && (
        <Action label="Update" icon={SquarePen} title="Send an update" confirm="Send" act={ask('update')}>
          <MessageFields run={key} kind="update" />
        </Action>
      )}
      <ResetAction run={run} events={events} />
      {isOpen && (
        <Action
          label="Cancel"
          icon={Ban}
          title="Cancel this run?"
          confirm="Request cancellation"
          danger
          act={end('run/cancel', 'The run was asked to cancel.')}
        >
          <p>The workflow is asked to stop, and can clean up first.</p>
          {reason}
        </Action>
      )}
      {isOpen && (
        <Action
          label="Terminate"
          icon={OctagonX}
          title="Terminate this run?"
          danger
          act={end('run/terminate', 'The run was terminated.')}
        >
          <p>
            The run ends at once and cleans up nothing: what it reserved stays reserved. Cancel it instead if you can.
          </p>
          {reason}
        </Action>
      )}
    </>
  );
}

function MessageFields({ run, kind }: { run: RunKey; kind: MessageKind }): VNode {
  // Only suggestions: with no worker to ask, a name can still be typed.
  const { data } = useLoad(() => get<Handlers>('run/handlers', { ...run }), []);
  const names = (data?.result?.definition?.[`${kind}Definitions`] ?? [])
    .map(({ name }) => name)
    .filter((name) => name && !name.startsWith('__'));
  return (
    <>
      <Field label="Name" hint={names.length > 0 ? `This workflow handles ${names.join(', ')}.` : undefined}>
        <input name="name" list="handlers" autocomplete="off" required autofocus />
      </Field>
      <datalist id="handlers">
        {names.map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <Field label="Arguments" hint="JSON values with commas between them. Leave it empty for none.">
        <textarea name="arguments" class="code-input" rows={4} spellcheck={false} />
      </Field>
    </>
  );
}

function parseArguments(text: string): unknown[] {
  try {
    return JSON.parse(`[${text}]`) as unknown[];
  } catch (error) {
    throw new Error(`The arguments are not JSON: ${messageOf(error)}`, { cause: error });
  }
}
