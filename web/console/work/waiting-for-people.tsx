import type { ComponentChildren, VNode } from 'preact';
import { Notice } from '../../shared/parts.js';
import { list, readPage } from '../graphql.js';
import { Relative } from '../ui/format.js';
import { LIVE_MS, useLoad } from '../ui/load.js';
import { ASSIGNMENT, CurrentStep, Due, Reassign } from './assignment.js';

/** Says whom a run waits for. If nobody, it draws `otherwise`. */
export function WaitingForPeople({
  workflowId,
  otherwise,
}: {
  workflowId: string;
  otherwise: ComponentChildren;
}): VNode {
  const openWork = list('openWork', { where: { workflowId: { eq: workflowId } } }, ASSIGNMENT);
  const { data, error } = useLoad(() => readPage(openWork), [workflowId], LIVE_MS);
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
