import { workflowInfo } from '@temporalio/workflow';
import { isEvent } from './data.js';
import { run, tick } from './run.js';

export interface Delivery {
  payload: unknown;
  at: number;
}

interface Broadcast extends Delivery {
  /** The workflow task that brought it from outside. */
  historyLength?: number;
  heardBy: Set<string>;
}

const messages = new Map<string, Delivery[]>();
const broadcasts = new Map<string, Broadcast[]>();

function listOf<Item>(lists: Map<string, Item[]>, name: string): Item[] {
  if (!lists.has(name)) lists.set(name, []);
  return lists.get(name)!;
}

/** A Temporal signal serves as a BPMN message or signal, whichever the diagram waits for under its name. */
export function receive(name: string, payload?: unknown): void {
  if (isEvent(payload) && payload.id === run.startEvent?.id) return;
  const at = tick();
  listOf(messages, name).push({ payload, at });
  listOf(broadcasts, name).push({ payload, at, historyLength: workflowInfo().historyLength, heardBy: new Set() });
}

export function broadcastWithin(name: string): void {
  listOf(broadcasts, name).push({ payload: undefined, at: tick(), heardBy: new Set() });
}

/** The messages that nothing has taken yet, oldest first. */
export function unreadMessages(name: string): Delivery[] {
  return listOf(messages, name);
}

/** Hears the signals from now on. */
export function listen(name: string, listenerId: string): { peek(): Delivery | undefined; take(): void } {
  const all = listOf(broadcasts, name);
  // A workflow task handles its signals before anything else, although they may have come after what led here.
  const isRecent = (broadcast?: Broadcast): boolean =>
    broadcast?.historyLength === workflowInfo().historyLength && !broadcast.heardBy.has(listenerId);
  let next = all.length;
  while (isRecent(all[next - 1])) next -= 1;
  return { peek: () => all[next], take: () => void all[next++]?.heardBy.add(listenerId) };
}
