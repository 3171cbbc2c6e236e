import {
  ApplicationFailure,
  condition,
  currentUpdateInfo,
  defineQuery,
  defineUpdate,
  log,
  scheduleActivity,
  setDefaultSignalHandler,
  setHandler,
} from '@temporalio/workflow';
import { type Answer, RecentAnswers, resultOf } from './answers.js';
import { Outbox } from './outbox.js';
import { ANSWER_QUERY, RENEWING, REQUEST_SIGNAL, type RequestEnvelope } from './request-protocol.js';

/** A plain signal has no id, and gets no answer. */
export type Message = Pick<RequestEnvelope, 'name' | 'input'> & { id?: string };
type ReplyTo = NonNullable<RequestEnvelope['replyTo']>;

export interface CarriedMail {
  queue: Message[];
  answers: Answer[];
  replyTo: [id: string, ReplyTo[]][];
  replies: [ReplyTo, Answer][];
}

/** Takes signals, updates and enveloped requests into one queue, in the order of their arrival, and sends the answers. */
export class Mailbox {
  readonly queue: Message[];
  /**
   * While this is set, updates are refused. This run must answer every update that it accepts, so a stream of them
   * could keep it from continuing as new.
   */
  isRenewing = false;
  readonly #answers: RecentAnswers;
  /** Every request that is queued or being handled has an entry. */
  readonly #replyTo: Map<string, ReplyTo[]>;
  readonly #replies: Outbox<[ReplyTo, Answer]>;
  readonly #updates = new Map<string, Answer | undefined>();

  constructor(names: string[], carried?: CarriedMail) {
    this.queue = carried?.queue ?? [];
    this.#answers = new RecentAnswers(carried?.answers);
    this.#replyTo = new Map(carried?.replyTo);
    this.#replies = new Outbox(reply, carried?.replies);

    // One handler takes all signals. With a handler for each name, the signals that arrived early would be delivered
    // grouped by name, and not in order.
    setDefaultSignalHandler((name, input) => {
      if (name === REQUEST_SIGNAL) this.#takeEnvelope(input as RequestEnvelope | undefined);
      else if (names.includes(name)) this.queue.push({ name, input });
      else log.warn('A signal has no handler', { name });
    });
    setHandler(defineQuery<Answer | null, [string]>(ANSWER_QUERY), (id) => this.#answers.get(id) ?? null);
    for (const name of names) {
      setHandler(defineUpdate<unknown, [unknown]>(name), (input) => this.#takeUpdate(name, input), {
        validator: (_input: unknown) => {
          if (this.isRenewing) throw ApplicationFailure.retryable('The workflow is continuing as new.', RENEWING);
        },
      });
    }
  }

  get hasOpenUpdates(): boolean {
    return this.#updates.size > 0;
  }

  get hasUnsentReplies(): boolean {
    return !this.#replies.isEmpty;
  }

  answer(given: Answer): void {
    const answer = this.#answers.add(given);
    if (this.#updates.has(answer.id)) this.#updates.set(answer.id, answer);
    for (const target of this.#replyTo.get(answer.id) ?? []) this.#replies.add([target, answer]);
    this.#replyTo.delete(answer.id);
  }

  carry(): CarriedMail {
    const { queue } = this;
    return { queue, answers: this.#answers.carry(), replyTo: [...this.#replyTo], replies: this.#replies.carry() };
  }

  /** Gives the answer, if the request has one already. */
  #take({ id, name, input, replyTo }: RequestEnvelope): Answer | undefined {
    const known = this.#answers.get(id);
    if (known) {
      if (replyTo) this.#replies.add([replyTo, known]);
      return known;
    }
    const targets = this.#replyTo.get(id);
    if (!targets) this.queue.push({ id, name, input });
    this.#replyTo.set(id, [...(targets ?? []), ...(replyTo ? [replyTo] : [])]);
    return undefined;
  }

  #takeEnvelope(request: RequestEnvelope | undefined): void {
    const { id, name, replyTo } = request ?? {};
    const texts = replyTo ? [id, name, replyTo.activity, replyTo.taskQueue] : [id, name];
    if (request && texts.every((text) => typeof text === 'string' && text)) this.#take(request);
    else log.warn('A request lacks its id, its name or part of its replyTo');
  }

  async #takeUpdate(name: string, input: unknown): Promise<unknown> {
    const id = currentUpdateInfo()?.id ?? '';
    this.#updates.set(id, this.#take({ id, name, input }));
    try {
      await condition(() => this.#updates.get(id) !== undefined);
      return resultOf(this.#updates.get(id) ?? { id });
    } finally {
      this.#updates.delete(id);
    }
  }
}

async function reply([{ activity, taskQueue }, answer]: [ReplyTo, Answer]): Promise<void> {
  await scheduleActivity(activity, [answer], {
    taskQueue,
    startToCloseTimeout: '10 seconds',
    scheduleToCloseTimeout: '5 minutes',
  });
}
