import { type Duration, msToNumber } from '@temporalio/common';
import { ApplicationFailure, condition, TemporalFailure, uuid4 } from '@temporalio/workflow';
import { STALE_STEP } from './failure-types.js';
import type { Reading } from './fields.js';
import type { Step, StepAnswer, StepResult, StepUser } from './protocol.js';
import type { CommonProperties, Screen } from './screen.js';
import type { Text } from './text.js';
import type { WorkChange, WorkListing } from './work-listing.js';

export interface Escalation {
  /** Counted from when the step opened. */
  after: Duration;
  to: WorkChange;
}

type Objection = Text | undefined | void;

export interface AskOptions<Answer> {
  /** Returns what is wrong with a well-formed answer, or nothing to accept it. It may call activities. */
  check?: (answer: Answer, user: StepUser | undefined) => Objection | Promise<Objection>;
  /** Closes the step and throws `StepTimeoutError`. */
  timeout?: Duration;
  /** Changes the offer while the step stays open. */
  escalate?: Escalation | Escalation[];
}

/** Whoever holds one piece of work. */
export interface Person {
  /** Who gave the last accepted answer. */
  readonly user: StepUser | undefined;
  /** Opens a step and waits for an answer that its screen and `check` accept. */
  ask<Properties, Answer>(
    screen: Screen<Properties, Answer>,
    properties: NoInfer<Properties> & CommonProperties,
    options?: AskOptions<Answer>,
  ): Promise<Answer>;
  /** Changes the offer. Another role or assignee ends the present claim. */
  reassign(change: WorkChange): Promise<void>;
  /** Replies to the last answer without a next step. Call it before a long wait. The person keeps the work. */
  standBy(): void;
  /** Takes the work off the list. */
  finish(): Promise<void>;
}

export class StepTimeoutError extends ApplicationFailure {
  constructor(screenName: string) {
    super(`Nobody answered ${screenName} in time.`, 'StepTimeoutError', true);
  }
}

interface OpenStep {
  step: Step;
  judge(answer: StepAnswer): Reading<unknown> | Promise<Reading<unknown>>;
  judging: boolean;
  accepted?: { value: unknown };
}

export function staleStep(stepId: unknown): ApplicationFailure {
  return ApplicationFailure.nonRetryable(`Step ${String(stepId)} is not open.`, STALE_STEP);
}

function objectionTo(error: unknown): Objection {
  // Any other error is a bug, which Temporal answers by retrying the workflow task until the code is mended.
  if (!(error instanceof TemporalFailure)) throw error;
  const { message } = error.cause ?? error;
  return { en: `This could not be checked: ${message}`, de: `Die Prüfung ist fehlgeschlagen: ${message}` };
}

function objection(check: () => Objection | Promise<Objection>): Objection | Promise<Objection> {
  try {
    const result = check();
    return isPending(result) ? result.then(undefined, objectionTo) : result;
  } catch (error) {
    return objectionTo(error);
  }
}

function isPending<Value>(value: Value | Promise<Value>): value is Promise<Value> {
  return typeof (value as Partial<Promise<Value>> | undefined)?.then === 'function';
}

/**
 * The workflow's side of a conversation with one person: at most one open step, and the reply that they wait for. The
 * worker takes a stack trace for every promise, so the usual answer goes through as few of them as it can.
 */
export class Conversation implements Person {
  user: StepUser | undefined;
  private open: OpenStep | undefined;
  private reply: ((result: StepResult) => void) | undefined;

  constructor(
    readonly listing: WorkListing,
    private readonly onFinish: () => void,
  ) {}

  get step(): Step | null {
    return this.open?.step ?? null;
  }

  get isJudging(): boolean {
    return this.open?.judging ?? false;
  }

  async ask<Properties, Answer>(
    screen: Screen<Properties, Answer>,
    properties: Properties & CommonProperties,
    options: AskOptions<Answer> = {},
  ): Promise<Answer> {
    if (this.listing.finished)
      throw ApplicationFailure.nonRetryable(`Cannot ask ${screen.name}: the work is finished.`);
    if (this.open) {
      const message = `Cannot ask ${screen.name} while ${this.open.step.nextActivityName} is open for the same person.`;
      throw ApplicationFailure.nonRetryable(message);
    }
    const open: OpenStep = {
      step: {
        stepId: uuid4(),
        nextActivityName: screen.name,
        properties: Object.fromEntries(Object.entries(properties)),
        inputSchema: screen.inputSchema,
        work: this.listing.key,
      },
      judging: false,
      judge({ data, user }) {
        const reading = screen.read(data, properties);
        if ('errors' in reading) return reading;
        const verdict = (error: Objection): Reading<unknown> => (error ? { errors: [error] } : reading);
        const error = objection(() => options.check?.(reading.value, user));
        return isPending(error) ? error.then(verdict) : verdict(error);
      },
    };
    this.open = open;
    const openedAtMs = Date.now();
    try {
      // A step that follows an answer travels in that answer's reply, and costs the work list nothing.
      if (!this.sendReply()) await this.listing.publish();
      if (options.timeout === undefined && !options.escalate) await condition(() => this.open !== open);
      else await this.waitUntilClosed(open, openedAtMs, options);
    } finally {
      if (this.open === open) {
        this.open = undefined;
        await this.listing.publish();
      }
    }
    if (!open.accepted) throw ApplicationFailure.nonRetryable(`The work was finished while ${screen.name} was open.`);
    return open.accepted.value as Answer;
  }

  async reassign(change: WorkChange): Promise<void> {
    this.listing.change(change);
    if (this.listing.listed && !this.listing.finished) await this.listing.publish();
  }

  standBy(): void {
    this.sendReply();
  }

  async finish(): Promise<void> {
    if (this.listing.finished) return;
    this.listing.finished = true;
    this.open = undefined;
    this.onFinish();
    this.sendReply();
    if (this.listing.listed) await this.listing.publish();
  }

  answer(answer: StepAnswer): StepResult | Promise<StepResult> {
    const { open } = this;
    if (open?.step.stepId !== answer.stepId) throw staleStep(answer.stepId);
    // Two answers to one step are judged in turn, so that only one can be accepted.
    if (open.judging) return condition(() => !open.judging).then(() => this.answer(answer));
    const reading = open.judge(answer);
    return isPending(reading) ? this.decideLater(open, answer, reading) : this.decide(open, answer, reading);
  }

  private async decideLater(
    open: OpenStep,
    answer: StepAnswer,
    reading: Promise<Reading<unknown>>,
  ): Promise<StepResult> {
    open.judging = true;
    try {
      return this.decide(open, answer, await reading);
    } finally {
      open.judging = false;
    }
  }

  private decide(open: OpenStep, answer: StepAnswer, reading: Reading<unknown>): StepResult | Promise<StepResult> {
    if (this.open !== open) throw staleStep(answer.stepId);
    if ('errors' in reading) {
      const { errors } = reading;
      return { accepted: false, errors, next: open.step, finished: false, submissionId: answer.submissionId };
    }
    open.accepted = reading;
    this.open = undefined;
    this.user = answer.user;
    return new Promise((resolve) => (this.reply = resolve));
  }

  private sendReply(): boolean {
    const { reply, listing } = this;
    this.reply = undefined;
    reply?.({ accepted: true, errors: [], next: this.step, finished: listing.finished, work: listing.key });
    return reply !== undefined;
  }

  private async waitUntilClosed<Answer>(
    open: OpenStep,
    openedAtMs: number,
    options: AskOptions<Answer>,
  ): Promise<void> {
    const isClosed = (): boolean => this.open !== open;
    const closesWithin = async (afterMs: number): Promise<boolean> =>
      isClosed() || (await condition(isClosed, Math.max(1, openedAtMs + afterMs - Date.now()))) || isClosed();
    const timeoutMs = options.timeout === undefined ? Infinity : msToNumber(options.timeout);
    const escalations = [options.escalate ?? []]
      .flat()
      .map(({ after, to }) => ({ afterMs: msToNumber(after), to }))
      .filter(({ afterMs }) => afterMs < timeoutMs)
      .sort((first, second) => first.afterMs - second.afterMs);

    for (const { afterMs, to } of escalations) {
      if (await closesWithin(afterMs)) return;
      await this.reassign(to);
    }
    if (timeoutMs === Infinity) await condition(isClosed);
    else if (!(await closesWithin(timeoutMs))) throw new StepTimeoutError(open.step.nextActivityName);
  }
}
