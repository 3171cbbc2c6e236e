import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { json, query, type Schema, type Selected, send } from '../../shared/graphql.js';
import { Badge, Field } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { ascending, change, list, readPage } from '../graphql.js';
import { Action, type Submission } from '../ui/actions.js';
import { Relative } from '../ui/format.js';
import { Loaded, useLoad } from '../ui/load.js';

const STEP_CHECK_MS = 6000;
const LISTED_USERS = 200;

export const ASSIGNMENT = {
  workflowId: true,
  key: true,
  title: true,
  role: true,
  priority: true,
  dueAt: true,
  offeredAt: true,
  claimedAt: true,
  assignee: { id: true, name: true },
} as const;
const STEP = {
  nextActivityName: true,
  properties: json<{ progress?: { done?: unknown; total?: unknown } }>(),
} as const;

export type Assignment = Selected<Schema.Assignment, typeof ASSIGNMENT>;

/** Only the workflow knows its step. The step loads on its own, so that a stopped worker does not hold up the list. */
export function CurrentStep({ work: { workflowId, key } }: { work: Assignment }): VNode {
  const { data: step, error } = useLoad(
    () => send(query('currentStep', { workflowId, key }, STEP)),
    [workflowId, key],
    STEP_CHECK_MS,
  );
  if (!step)
    return (
      <span class="muted">{error ? 'The workflow does not answer' : step === null ? 'No step is open' : '…'}</span>
    );
  const { done, total } = step.properties.progress ?? {};
  return (
    <>
      {toWords(step.nextActivityName)}
      {typeof done === 'number' && typeof total === 'number' && (
        <span class="muted">{` (${done} of ${total} done)`}</span>
      )}
    </>
  );
}

export function Due({ dueAt }: { dueAt: string | null }): VNode {
  if (!dueAt || Date.parse(dueAt) > Date.now()) return <Relative time={dueAt} />;
  return (
    <Badge tone="bad">
      <span>
        Due <Relative time={dueAt} />
      </span>
    </Badge>
  );
}

export function Reassign({ work }: { work: Assignment }): VNode {
  const reassign = async ({ text, requestId }: Submission): Promise<string> => {
    const input = {
      workflowId: work.workflowId,
      key: work.key,
      assignee: text('assignee') || undefined,
      role: text('role') || undefined,
    };
    await change('reassignWork', { input }, requestId);
    return 'The work was reassigned.';
  };
  return (
    <Action label="Reassign" title={`Reassign ${work.title}`} act={reassign}>
      <p class="muted">Whoever gets it goes on from the open step.</p>
      <People />
      <Field label="Role">
        <input name="role" defaultValue={work.role ?? ''} />
      </Field>
    </Action>
  );
}

function People(): VNode {
  const [search, setSearch] = useState<string>();
  const args = { where: { isService: { eq: false } }, search, orderBy: ascending('name'), first: LISTED_USERS };
  const people = useLoad(() => readPage(list('users', args, { id: true, name: true })), [search]);
  return (
    <>
      {(search !== undefined || people.data?.nextCursor) && (
        <Field label="Find by name">
          <input value={search} onInput={(event) => setSearch(event.currentTarget.value)} />
        </Field>
      )}
      <Loaded from={people}>
        {({ rows }) => (
          <Field label="Person">
            <select name="assignee">
              <option value="">Anyone with the role</option>
              {rows.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </select>
          </Field>
        )}
      </Loaded>
    </>
  );
}
