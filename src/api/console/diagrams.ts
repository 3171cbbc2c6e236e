// Runs of workflows that were compiled from BPMN. The runs themselves hold the diagram and their place in it.
import { z } from 'zod';
import {
  type Diagram,
  DIAGRAM_QUERY,
  PROCESS_MEMO,
  type Progress,
  PROGRESS_QUERY,
} from '../../sdk/workflow/bpmn/protocol.js';
import { countRuns, quoted } from '../../temporal/index.js';
import { pathTaken } from './diagram-path.js';
import { Refusal } from './errors.js';
import { decodePayloadMap } from './plain-values.js';
import { name, route, runKey, type ConsoleCaller } from './route.js';
import { askRun } from './run-actions.js';
import type { RunKey } from './views.js';

const MAX_LISTED_RUNS = 1000;
/** A worker may have to replay a run to answer, so only a few are asked at once, and not for long. */
const QUERIES_AT_ONCE = 8;
const COUNTING_TIME_MS = 8000;
const EXAMPLES_PER_ELEMENT = 5;

export interface RunDiagramView {
  diagram: Diagram;
  /** The ids of the elements and flows that were passed. */
  taken: string[];
  open: Progress['open'];
}

export interface ProcessSummary {
  type: string;
  label: string;
  running: number;
}

export interface ProcessView {
  diagram: Diagram;
  running: number;
  /** How many of the running workflows answered when asked where they are. */
  counted: number;
  waiting: { id: string; runs: number; examples: RunKey[] }[];
}

export const diagramRoutes = [
  route('GET', 'run/diagram', runKey, describeRun),
  route('GET', 'processes', z.object({}), listProcesses),
  route('GET', 'process', z.object({ type: name }), (caller, { type }) => describeProcess(caller, type)),
];

async function ask<Answer>(caller: ConsoleCaller, run: RunKey, query: string): Promise<Answer> {
  return (await askRun(caller, { ...run, name: query })).result as Answer;
}

async function describeRun(caller: ConsoleCaller, run: RunKey): Promise<RunDiagramView> {
  const diagram = await ask<Diagram>(caller, run, DIAGRAM_QUERY);
  const progress = await ask<Progress>(caller, run, PROGRESS_QUERY);
  return { diagram, taken: pathTaken(diagram, progress), open: progress.open };
}

function ofType(type: string): string {
  return `WorkflowType = ${quoted(type)}`;
}

const RUNNING = "ExecutionStatus = 'Running'";

/** The runs on a query's first page whose workflows were compiled from BPMN. */
async function compiledRuns({ namespace }: ConsoleCaller, query: string, pageSize = MAX_LISTED_RUNS) {
  const { executions } = await namespace.call('listWorkflowExecutions', { query, pageSize });
  return executions.flatMap(({ execution, type, memo }) => {
    const label = decodePayloadMap(memo?.fields)[PROCESS_MEMO];
    const key = { workflowId: execution?.workflowId ?? '', runId: execution?.runId ?? '' };
    return typeof label === 'string' ? { key, type: type?.name ?? '', label } : [];
  });
}

function countRunning({ namespace }: ConsoleCaller, type: string): Promise<number> {
  return countRuns(namespace, `${ofType(type)} AND ${RUNNING}`);
}

async function listProcesses(caller: ConsoleCaller): Promise<ProcessSummary[]> {
  const runs = [
    ...(await compiledRuns(caller, `ExecutionStatus != 'Running'`)),
    ...(await compiledRuns(caller, RUNNING)),
  ];
  const processes: ProcessSummary[] = [];
  for (const [type, label] of new Map(runs.map((run) => [run.type, run.label]))) {
    processes.push({ type, label, running: await countRunning(caller, type) });
  }
  return processes.sort((first, second) => first.label.localeCompare(second.label));
}

async function describeProcess(caller: ConsoleCaller, type: string): Promise<ProcessView> {
  const runs = await compiledRuns(caller, `${ofType(type)} AND ${RUNNING}`);
  const newest = runs[0] ?? (await compiledRuns(caller, ofType(type), 20))[0];
  if (!newest) throw new Refusal(404, `No run of ${type} comes from a diagram.`);
  const diagram = await ask<Diagram>(caller, newest.key, DIAGRAM_QUERY);

  const waiting = new Map<string, ProcessView['waiting'][number]>();
  const deadlineMs = Date.now() + COUNTING_TIME_MS;
  let counted = 0;
  async function count(): Promise<void> {
    for (let run; Date.now() < deadlineMs && (run = runs.shift());) {
      // A run that cannot answer is shown as not counted.
      const progress = await ask<Progress>(caller, run.key, PROGRESS_QUERY).catch(() => undefined);
      counted += progress ? 1 : 0;
      for (const [id] of progress?.open ?? []) {
        const place = waiting.get(id) ?? { id, runs: 0, examples: [] };
        if (place.runs++ < EXAMPLES_PER_ELEMENT) place.examples.push(run.key);
        waiting.set(id, place);
      }
    }
  }
  await Promise.all(Array.from({ length: QUERIES_AT_ONCE }, count));
  const running = Math.max(counted, await countRunning(caller, type));
  return {
    diagram,
    running,
    counted,
    waiting: [...waiting.values()].sort((first, second) => second.runs - first.runs),
  };
}
