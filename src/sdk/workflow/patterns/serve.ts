import { ApplicationFailure, condition, log, rootCause } from '@temporalio/workflow';
import { failedAnswer, isRefusal } from './answers.js';
import { type CarriedMail, Mailbox, type Message } from './mailbox.js';
import { isRenewalDue, renew, type RenewalOptions } from './continue-as-new.js';

export interface Service<Carried> {
  handlers: Map<string, (input: never) => unknown>;
  concurrency: number;
  mail: CarriedMail | undefined;
  carry(mail: CarriedMail): Carried;
  isDone(): boolean;
  alarm?: { dueMs(): number | undefined; ring(): unknown };
}

/** The loop under `runEntity` and `serveRequests`. It returns when the service is done and its mailbox is empty. */
export async function serve<Carried>(service: Service<Carried>, options: RenewalOptions<Carried>): Promise<void> {
  const mailbox = new Mailbox([...service.handlers.keys()], service.mail);
  const { queue } = mailbox;
  const { alarm } = service;
  let runningCount = 0;
  let endedCount = 0;
  let fatal: { error: unknown } | undefined;

  const start = (job: () => unknown): void => {
    runningCount++;
    void (async () => await job())()
      .catch((error: unknown) => (fatal ??= { error }))
      .then(() => {
        runningCount--;
        endedCount++;
      });
  };

  // Each run handles a message before it continues as new. Otherwise a large first history would make an endless chain
  // of runs that do nothing.
  const isDue = (): boolean => endedCount > 0 && isRenewalDue(endedCount, options);

  for (;;) {
    if (fatal) throw fatal.error;
    const isIdle = runningCount === 0;
    const isDone = isIdle && service.isDone();
    if (isDone && queue.length === 0 && !mailbox.hasOpenUpdates && !mailbox.hasUnsentReplies) return;

    mailbox.isRenewing = !isDone && isDue();
    const isDraining = mailbox.isRenewing && !mailbox.hasOpenUpdates;
    if (isDraining && isIdle) {
      await renew(service.carry(mailbox.carry()), options);
      // The backlog is too large to pass to a new run, so this run works it down first.
      mailbox.isRenewing = false;
    }

    const mayStart = (isIdle || !isDraining) && runningCount < service.concurrency;
    const dueMs = mayStart && !isDone ? alarm?.dueMs() : undefined;
    const message = mayStart && !(dueMs !== undefined && dueMs <= Date.now()) ? queue.shift() : undefined;
    if (message) {
      start(() => handle(service, mailbox, message));
    } else if (dueMs !== undefined && dueMs <= Date.now()) {
      start(() => alarm?.ring());
    } else {
      const view = (): string => [endedCount, mailbox.hasOpenUpdates, mailbox.hasUnsentReplies, isDue()].join();
      const before = view();
      const hasChanged = (): boolean => (mayStart && queue.length > 0) || view() !== before;
      await (dueMs === undefined ? condition(hasChanged) : condition(hasChanged, dueMs - Date.now()));
    }
  }
}

async function handle(service: Service<unknown>, mailbox: Mailbox, { id, name, input }: Message): Promise<void> {
  try {
    const handler = service.handlers.get(name);
    if (!handler) throw ApplicationFailure.nonRetryable(`There is no handler "${name}".`, 'UnknownRequest');
    const result = await handler(input as never);
    if (id !== undefined) mailbox.answer({ id, result });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (id === undefined) log.warn('A signal was refused', { name, reason: rootCause(error) });
    else mailbox.answer(failedAnswer(id, error));
  }
}
