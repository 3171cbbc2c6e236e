import { ApplicationFailure, isCancellation, rootCause, TemporalFailure } from '@temporalio/workflow';

/** What became of the request or item with this id. */
export interface Answer<Result = unknown> {
  id: string;
  result?: Result;
  error?: { type: string; message: string };
}

const MAX_REMEMBERED = 10_000;
const MAX_REMEMBERED_BYTES = 500_000;

/** An upper bound on a value's size as a payload. The sandbox has no `Buffer`. */
export function jsonBytes(value: unknown): number {
  const text = JSON.stringify(value) ?? '';
  // oxlint-disable-next-line no-control-regex -- the range is ASCII
  return text.length + 2 * text.replace(/[\x00-\x7f]+/g, '').length;
}

/** A failure that concerns one message. Anything else is a cancellation, or a bug, which stops the run until it is fixed. */
export function isRefusal(error: unknown): error is TemporalFailure {
  return error instanceof TemporalFailure && !isCancellation(error);
}

export function failedAnswer(id: string, error: Error): Answer<never> {
  let type = error.name;
  for (let cause: unknown = error; cause instanceof Error; cause = cause.cause) {
    if (cause instanceof ApplicationFailure && cause.type) type = cause.type;
  }
  return { id, error: { type, message: rootCause(error) ?? error.message } };
}

export function resultOf<Result>({ result, error }: Answer<Result>): Result {
  if (error) throw ApplicationFailure.nonRetryable(error.message, error.type);
  return result as Result;
}

/** The latest answers, so that a request that comes again is answered again instead of being done again. */
export class RecentAnswers {
  readonly #answers = new Map<string, { answer: Answer; bytes: number }>();
  #bytes = 0;

  constructor(carried: Answer[] = []) {
    for (const answer of carried) this.add(answer);
  }

  get(id: string): Answer | undefined {
    return this.#answers.get(id)?.answer;
  }

  /** Keeps a copy, since a result may be part of a state that goes on changing. Gives that copy. */
  add(answer: Answer): Answer {
    const kept = { answer: JSON.parse(JSON.stringify(answer)) as Answer, bytes: jsonBytes(answer) };
    this.#answers.set(answer.id, kept);
    this.#bytes += kept.bytes;
    for (const [id, { bytes }] of this.#answers) {
      if (id === answer.id || (this.#answers.size <= MAX_REMEMBERED && this.#bytes <= MAX_REMEMBERED_BYTES)) break;
      this.#answers.delete(id);
      this.#bytes -= bytes;
    }
    return kept.answer;
  }

  carry(): Answer[] {
    return Array.from(this.#answers.values(), ({ answer }) => answer);
  }
}
