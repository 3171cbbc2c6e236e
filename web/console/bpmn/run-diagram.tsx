import type { VNode } from 'preact';
import type { RunDiagramView } from '../../../src/api/console/diagrams.js';
import { get } from '../api.js';
import type { RunProps } from '../workflows/run-props.js';
import { href } from '../router.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { Drawing, labelOf } from './drawing.js';

export function RunDiagram({ run }: RunProps): VNode {
  const { workflowId, runId, closeTime, type } = run;
  const load = (): Promise<RunDiagramView> => get('run/diagram', { workflowId, runId });
  const view = useLoad(load, [runId, closeTime], closeTime ? undefined : LIVE_MS);
  return (
    <Loaded from={view}>
      {({ diagram, taken, open }) => (
        <Drawing diagram={diagram} taken={new Set(taken)} counts={new Map(open)} hideOnes>
          <span class="grow">
            {open.length > 0
              ? `${closeTime ? 'Stopped' : 'Waiting'} at: ${open.map(([id]) => labelOf(diagram, id)).join(', ')}`
              : 'No step is open.'}
          </span>
          <a href={href('processes', { type })}>All runs of this process</a>
        </Drawing>
      )}
    </Loaded>
  );
}
