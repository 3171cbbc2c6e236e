import {
  ApplicationFailure,
  CancellationScope,
  condition,
  defineQuery,
  defineSignal,
  setDefaultSignalHandler,
  setHandler,
  upsertMemo,
} from '@temporalio/workflow';
import { isRecord } from '../fields.js';
import type { WaybillEvent } from '../triggers.js';
import { undoAll } from './compensation.js';
import { fault, fieldsOf, isEvent, merge } from './data.js';
import { Frame, perform, type Undo } from './frame.js';
import { receive } from './inbox.js';
import { ESCALATION_SIGNAL, onChildEscalation } from './other-runs.js';
import { type Diagram, DIAGRAM_QUERY, PROCESS_MEMO, PROGRESS_QUERY } from './protocol.js';
import { passed, progress, run, shapeOf, type Step } from './run.js';
import { CANCELLED, type Reaction, supervise } from './supervise.js';
import { Termination } from './throw-events.js';

/** The first data of a run, or the event that starts it. */
export type ProcessInput<Data> = Data | WaybillEvent;

export interface ProcessResult<Data> {
  /** The labels of the end events that the process reached, in order. */
  endEvents: string[];
  data: Data;
  /** The messages for other pools that found no run there. */
  undelivered?: string[];
}

export interface SubProcess<Data> {
  id: string;
  data: Data;
  eventSubProcesses?: Reaction<NoInfer<Data>>[];
}

/** Runs a process until its last token has ended. */
export async function runProcess<Data extends object>(
  options: { diagram: Diagram; input: ProcessInput<Data> | undefined; eventSubProcesses?: Reaction<Data>[] },
  body: Step<Data>,
): Promise<ProcessResult<Data>> {
  const { diagram, input, eventSubProcesses } = options;
  if (input != null && !isRecord(input)) throw fault('The input of a process must be an object or an event.');
  const data = {} as Data;
  merge(data, fieldsOf(input));
  if (isEvent(input)) {
    merge(data, { entityId: input.entityId });
    run.startEvent = input;
  }
  run.diagram = diagram;
  upsertMemo({ [PROCESS_MEMO]: diagram.label });
  setHandler(defineQuery<Diagram>(DIAGRAM_QUERY), () => diagram);
  setHandler(defineQuery<object>(PROGRESS_QUERY), progress);
  setHandler(defineSignal<[unknown]>('bpmnSetData'), (fields) => merge(data, fields));
  setHandler(defineSignal<[unknown]>(ESCALATION_SIGNAL), onChildEscalation);
  setDefaultSignalHandler(receive);

  try {
    await runScope({ id: diagram.id, data, eventSubProcesses }, [], () => body(data));
  } finally {
    await CancellationScope.nonCancellable(() => condition(() => run.chores === 0));
  }
  const { undelivered } = run;
  return { endEvents: endEvents(diagram), data, ...(undelivered.length > 0 && { undelivered }) };
}

function endEvents({ shapes }: Diagram): string[] {
  const isTop = (parent?: string): boolean =>
    parent === undefined || (!!shapeOf(parent)?.isEventSubProcess && isTop(shapeOf(parent)?.parent));
  const ends = new Map(
    shapes.filter(({ type, parent }) => type === 'endEvent' && isTop(parent)).map((end) => [end.id, end]),
  );
  return [...run.completed.keys()].filter((id) => ends.has(id)).map((id) => ends.get(id)?.label ?? id);
}

/** Runs a subprocess until its last token has ended. Compensating it later undoes what it has done. */
export async function subProcess<Data>(options: SubProcess<Data>, body: () => Promise<void>): Promise<void> {
  const { id, data, eventSubProcesses = [] } = options;
  const undos: Undo[] = [];
  await perform(id, async () => {
    try {
      await runScope(options, undos, body);
    } catch (error) {
      if (error instanceof ApplicationFailure && error.type === CANCELLED) await undoAll(undos);
      throw error;
    }
  });

  const own = eventSubProcesses.find(({ event }) => event.catches?.kind === 'compensation');
  const snapshot = { ...data };
  async function undo(): Promise<void> {
    if (!own) return await undoAll(undos);
    passed(own.event.id);
    await runScope({ id, data: snapshot }, undos, async () => await own.handler?.(snapshot));
  }
  // A compensation event on its boundary takes the place of all this.
  const hasBoundary = run.diagram?.shapes.some(({ host, event }) => host === id && event === 'compensate');
  if (hasBoundary || (!own && undos.length === 0)) return;
  Frame.current().owner().scope?.undos.push({ activityId: id, run: undo });
}

/** It can compensate the activities of the process or subprocess that it is in. */
export async function eventSubProcess<Data>(options: SubProcess<Data>, body: () => Promise<void>): Promise<void> {
  await perform(options.id, () => runScope(options, Frame.current().owner().scope?.undos ?? [], body));
}

async function runScope<Data>(options: SubProcess<Data>, undos: Undo[], body: () => Promise<void>): Promise<void> {
  const { id, data, eventSubProcesses } = options;
  try {
    const { handler } = (await supervise(new Frame({ scope: { id, undos } }), data, body, eventSubProcesses)) ?? {};
    if (handler) await supervise(new Frame({ scope: { id, undos } }), data, () => handler(data));
  } catch (error) {
    if (!(error instanceof Termination)) throw error;
  }
}
