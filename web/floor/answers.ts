import { codeOf, messageOf } from '../shared/request.js';
import { Store } from '../shared/store.js';
import { token } from '../shared/token.js';
import { sendAnswer, type Step, type StepResult, type Work } from './api.js';
import { giveCue } from './feedback.js';
import { say } from './language.js';
import { sessionEnded } from './session.js';
import { changeDesk, connection, desk, isDeskOf, isSameWork, message, myUnsent, refuse, unsent } from './state.js';
import { act, refresh, without } from './work.js';

/** After these errors, sending the answer again would change nothing. After any other, it is kept and sent again. */
const FINAL_CODES = ['STALE_STEP', 'FORBIDDEN', 'NOT_FOUND', 'CONFLICT', 'BAD_USER_INPUT'];

/** The answer on its way has failed to arrive at least once, or is from before this page was loaded. */
export const isDelayed = new Store(true);

/** Saves the answer before it is sent. It names its step, so the server takes it once however often it arrives. */
export function answer(work: Work, step: Step, data: unknown): void {
  const { user } = desk.value;
  if (!user || myUnsent()) return refuse(say('Wait: the last answer is still on its way.'));
  message.set(null);
  isDelayed.set(false);
  unsent.set({
    ...unsent.value,
    [user.id]: { work, answer: { workflowId: work.workflowId, stepId: step.stepId, data } },
  });
  void sendUnsent();
}

export async function sendUnsent(): Promise<void> {
  const waiting = myUnsent();
  const { user } = desk.value;
  const bearer = token.value;
  if (!waiting || !user || !isDeskOf(bearer)) return;
  await act(() =>
    sendAnswer(waiting.answer).then(
      (result) => {
        connection.set('online');
        forget(user.id);
        if (token.value === bearer) showResult(waiting.work, result);
      },
      (error: unknown) => {
        if (token.value === bearer) showFailure(user.id, error);
      },
    ),
  );
}

/** Gives up the unsent answer. If the server did get it, the next refresh shows the step after it. */
export function discardUnsent(): void {
  forget(desk.value.user?.id ?? '');
  message.set(null);
  void refresh();
}

function forget(userId: string): void {
  const { [userId]: _sent, ...others } = unsent.value;
  unsent.set(others);
}

function showResult(work: Work, { accepted, errors, next, finished }: StepResult): void {
  const others = without(desk.value.mine, work);
  if (finished) {
    changeDesk({ mine: others, open: null });
    message.set({ tone: 'good', title: say('Done'), text: work.title });
    giveCue('done');
  } else {
    const current = desk.value.mine.find((mine) => isSameWork(mine, work)) ?? work;
    changeDesk({ mine: [{ ...current, step: next }, ...others], open: { workflowId: work.workflowId, key: work.key } });
    if (!accepted) return refuse(errors.join(' '));
    message.set(null);
    giveCue('right');
  }
  // A repeated answer gets its first result, which may be from long ago.
  if (finished || !next || isDelayed.value) void refresh();
}

function showFailure(userId: string, error: unknown): void {
  const code = codeOf(error) ?? '';
  if (FINAL_CODES.includes(code)) {
    forget(userId);
    refuse(
      code === 'STALE_STEP' ? say('That step was already over.') : messageOf(error),
      say('Your answer was not used'),
    );
    void refresh();
    return;
  }
  if (!isDelayed.value) giveCue('notice');
  isDelayed.set(true);
  if (code === 'UNAUTHENTICATED') sessionEnded();
  else connection.set('offline');
}
