import type { ComponentChildren, VNode } from 'preact';
import { Notice } from '../../shared/parts.js';
import { listed, readPage } from '../graphql.js';
import { Relative } from '../ui/format.js';
import { LIVE_MS, useLoad } from '../ui/load.js';
import { ASSIGNMENT, type Assignment, CurrentStep, Due, Reassign } from './assignment.js';

/** Says whom a run waits for. If nobody, it draws `otherwise`. */
export function WaitingForPeople({
  workflowId,
  otherwise,
}: {
  workflowId: string;
  otherwise: ComponentChildren;
}): VNode {
  const args = listed('Assignment', { where: { workflowId: { eq: workflowId } } });
  const { data, error } = useLoad(() => readPage<Assignment>('openWork', args, ASSIGNMENT), [workflowId], LIVE_MS);
  if (!data?.rows.length) return <>{(data ?? error) ? otherwise : null}</>;
  return (
    <>
      {data.rows.map((work) => (
        <Notice
          key={work.key}
          tone="info"
          title={work.assignee ? `Waiting for ${work.assignee.name}` : `Waiting for any ${work.role} to take this`}
        >
          <div class="row">
            <span class="grow">
              {work.title} · <CurrentStep work={work} /> · {work.assignee ? 'taken' : 'offered'}{' '}
              <Relative time={work.claimedAt ?? work.offeredAt} />
            </span>
            {work.dueAt && <Due dueAt={work.dueAt} />}
            <Reassign work={work} />
          </div>
        </Notice>
      ))}
    </>
  );
}
