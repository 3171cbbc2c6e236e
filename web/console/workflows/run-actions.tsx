import { Ban, CircleHelp, OctagonX, Radio, SquarePen } from 'lucide-preact';
import type { VNode } from 'preact';
import type { HandlerNames, RunKey } from '../../../src/api/console/views.js';
import { Field } from '../../shared/parts.js';
import { messageOf } from '../../shared/request.js';
import { get, type InputOf, post } from '../api.js';
import type { RunProps } from './run-props.js';
import { Action, type Submission } from '../ui/actions.js';
import { Json } from '../ui/json.js';
import { useLoad } from '../ui/load.js';
import { ResetAction } from './reset-action.js';

type MessageKind = keyof HandlerNames;

export function RunActions({ run, events }: RunProps): VNode {
  const key = { workflowId: run.workflowId, runId: run.runId };
  const messageIn = ({ text, requestId }: Submission): InputOf<'run/signal'> => ({
    ...key,
    requestId,
    name: text('name'),
    args: parseArguments(text('arguments')),
  });
  const ask = (path: 'run/query' | 'run/update') => async (submission: Submission) => (
    <Json value={(await post(path, messageIn(submission))).result} />
  );
  const end =
    (path: 'run/cancel' | 'run/terminate', done: string) =>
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
          act={(submission) => post('run/signal', messageIn(submission)).then(() => 'The signal was sent.')}
        >
          <MessageFields run={key} kind="signal" />
        </Action>
      )}
      <Action label="Query" icon={CircleHelp} title="Run a query" confirm="Run" act={ask('run/query')}>
        <MessageFields run={key} kind="query" />
      </Action>
      {isOpen && (
        <Action label="Update" icon={SquarePen} title="Send an update" confirm="Send" act={ask('run/update')}>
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
  // These names are only suggestions, so that one can still be typed when no worker answers.
  const { data } = useLoad(() => get('run/handlers', run), []);
  const names = data?.[kind] ?? [];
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
