import { codeOf } from '../shared/request.js';
import { Store } from '../shared/store.js';
import { token } from '../shared/token.js';
import {
  claimWork,
  isDevice,
  readWork,
  releaseWork,
  startWork,
  type Work,
  type WorkChange,
  type WorkKey,
} from './api.js';
import { giveCue } from './feedback.js';
import { say } from './language.js';
import { registerDevice, sessionEnded } from './session.js';
import {
  changeDesk,
  connection,
  describeError,
  desk,
  isDeskOf,
  isSameWork,
  hashOf,
  message,
  myUnsent,
  openWork,
  refuse,
} from './state.js';

/** On a busy site something changes all the time, so a handheld waits this long between two refreshes. */
const READ_REST_MS = 400;
/** A step change that is reported this soon after an answer was caused by that answer, and needs no refresh. */
const ECHO_MS = 1000;

/** A claim, a hand-back or an answer is under way. */
export const isActing = new Store(false);
/** Why the work could not be read, when the server itself said so. */
export const readError = new Store<string | null>(null);

let actionCount = 0;
let lastActionMs = 0;
let isReading = false;
let isOutdated = false;

/** Reads the work again. Any calls that come in the meantime cause one more refresh afterwards. */
export async function refresh(): Promise<void> {
  isOutdated = true;
  if (isReading) return;
  isReading = true;
  while (isOutdated && token.value && !isActing.value) {
    isOutdated = false;
    await readOnce(token.value);
    await new Promise((resolve) => setTimeout(resolve, READ_REST_MS));
  }
  isReading = false;
}

/** A handheld is told of every change to its roles' work, so it refreshes only for a change that its screen shows. */
export function onWorkChange(change?: WorkChange): void {
  const isOpen = change?.workflowId === desk.value.open?.workflowId;
  const isOwnAnswer = isActing.value || Date.now() - lastActionMs < ECHO_MS;
  const isMine = desk.value.mine.some(({ workflowId }) => workflowId === change?.workflowId);
  if (!change || (change.kind === 'STEP' ? isMine && !isOwnAnswer : isOpen || !desk.value.open)) void refresh();
}

/** Runs one change at a time. A refresh that overlaps it may be older than its result, and is thrown away. */
export async function act(change: () => Promise<void>): Promise<void> {
  if (isActing.value) return;
  isActing.set(true);
  try {
    await change();
  } finally {
    actionCount++;
    lastActionMs = Date.now();
    isActing.set(false);
    if (isOutdated) void refresh();
  }
}

export function open(work: WorkKey | null): void {
  message.set(null);
  changeDesk({ open: work && { workflowId: work.workflowId, key: work.key } });
  if (!work) void refresh();
}

/** Takes that work, or the most urgent. */
export function take(wanted?: WorkKey): Promise<void> {
  return actOrRefuse(async () => {
    const work = await claimWork(wanted);
    if (!work) return refuse(say('Someone else was quicker.'));
    changeDesk({ mine: [...without(desk.value.mine, work), work], offers: without(desk.value.offers, work) });
    open(work);
  });
}

/** Starts a workflow for this person, and opens the work that it gives them. */
export function start(name: string, code: string | null): Promise<void> {
  return act(async () => {
    isOutdated = true;
    try {
      const work = await startWork(name, code);
      if (!work) return message.set({ tone: 'info', text: say('New work appears here by itself.') });
      changeDesk({ mine: [...without(desk.value.mine, work), work] });
      open(work);
    } catch (error) {
      refuse(describeError(error));
    }
  });
}

export function handBack(work: Work): Promise<void> {
  return actOrRefuse(async () => {
    await releaseWork(work);
    changeDesk({ mine: without(desk.value.mine, work), open: null });
    message.set({ tone: 'info', title: say('Handed back'), text: work.title });
  });
}

export function without(list: Work[], work: WorkKey): Work[] {
  return list.filter((other) => !isSameWork(other, work));
}

function actOrRefuse(change: () => Promise<void>): Promise<void> {
  return act(async () => {
    isOutdated = true;
    try {
      await change();
    } catch (error) {
      refuse(codeOf(error) === 'CONFLICT' ? say('Someone else was quicker.') : describeError(error));
    }
  });
}

async function readOnce(bearer: string): Promise<void> {
  const actionsBefore = actionCount;
  try {
    const read = await readWork();
    connection.set('online');
    readError.set(null);
    if (token.value !== bearer || actionCount !== actionsBefore || isActing.value) isOutdated = true;
    else if (isDevice(read.user)) registerDevice(bearer, read.user.name);
    else show(bearer, read);
  } catch (error) {
    if (token.value !== bearer) return;
    if (codeOf(error) === 'UNAUTHENTICATED') return sessionEnded();
    connection.set('offline');
    readError.set(describeError(error));
  }
}

function show(bearer: string, read: Awaited<ReturnType<typeof readWork>>): void {
  const isSameSession = isDeskOf(bearer);
  const before = isSameSession ? openWork() : undefined;
  const wasIdle = isSameSession && desk.value.mine.length + desk.value.offers.length === 0;
  changeDesk({ ...read, tokenMark: hashOf(bearer), open: before ? desk.value.open : null });
  if (myUnsent()) return;
  if (before && !openWork()) {
    changeDesk({ open: null });
    message.set({ tone: 'warn', title: say('This work has ended or gone to someone else'), text: before.title });
    giveCue('notice');
  } else if (before && before.step?.stepId !== openWork()?.step?.stepId) {
    message.set(null);
    giveCue('notice');
  } else if (wasIdle && read.mine.length + read.offers.length > 0) {
    giveCue('notice');
  }
}
