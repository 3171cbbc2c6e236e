import { isCancellation, log, rootCause } from '@temporalio/workflow';

/** A run may have 2,000 activities or signals under way. */
const MAX_UNDERWAY = 500;

/** Sends messages in the background. Those not yet confirmed cross continue-as-new, so a slow one never delays it. */
export class Outbox<Message> {
  readonly #queued: Message[] = [];
  readonly #underway = new Set<Message>();

  constructor(
    private readonly send: (message: Message) => Promise<unknown>,
    carried: Message[] = [],
  ) {
    for (const message of carried) this.add(message);
  }

  get isEmpty(): boolean {
    return this.#underway.size === 0;
  }

  add(message: Message): void {
    this.#queued.push(message);
    this.#sendNext();
  }

  carry(): Message[] {
    return [...this.#underway, ...this.#queued];
  }

  #sendNext(): void {
    const message = this.#underway.size < MAX_UNDERWAY ? this.#queued.shift() : undefined;
    if (message === undefined) return;
    this.#underway.add(message);
    void this.send(message)
      .catch((error: unknown) => {
        if (!isCancellation(error)) log.warn('An answer could not be delivered', { reason: rootCause(error) });
      })
      .then(() => {
        this.#underway.delete(message);
        this.#sendNext();
      });
  }
}
