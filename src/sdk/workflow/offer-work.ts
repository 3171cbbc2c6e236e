import { HandlerUnfinishedPolicy } from '@temporalio/common';
import { ApplicationFailure, setHandler } from '@temporalio/workflow';
import { NOT_ASSIGNEE } from './failure-types.js';
import { type AskOptions, Conversation, type Person, staleStep } from './person.js';
import { answerUpdate, type Step, type StepAnswer, stepQuery, workQuery } from './protocol.js';
import type { CommonProperties, Screen } from './screen.js';
import { WorkListing, type WorkOffer } from './work-listing.js';

// The sandbox gives each run its own copy of a module's variables.
const conversations = new Map<string, Conversation>();
let offerCount = 0;

function openStep(workKey?: string): Step | null {
  if (workKey != null) return conversations.get(workKey)?.step ?? null;
  return [...conversations.values()].find(({ step }) => step)?.step ?? null;
}

export function isAnswerBeingJudged(): boolean {
  return [...conversations.values()].some(({ isJudging }) => isJudging);
}

function addressee(answer: StepAnswer | undefined): Conversation {
  const conversation = [...conversations.values()].find(({ step }) => step && step.stepId === answer?.stepId);
  if (!conversation) throw staleStep(answer?.stepId);
  if (Array.isArray(answer?.work) && !answer.work.includes(conversation.listing.key)) {
    throw ApplicationFailure.nonRetryable('This step belongs to work that someone else has to do.', NOT_ASSIGNEE);
  }
  return conversation;
}

function listen(): void {
  setHandler(stepQuery, openStep);
  setHandler(workQuery, () =>
    [...conversations.values()].filter(({ listing }) => listing.listed).map(({ listing }) => listing.report()),
  );
  setHandler(answerUpdate, (answer) => addressee(answer).answer(answer), {
    validator: (answer) => void addressee(answer),
    // If a run ends before it has replied to an accepted answer, the API takes that as the end of the person's work.
    unfinishedPolicy: HandlerUnfinishedPolicy.ABANDON,
  });
}

/**
 * Offers work to a role or a person. It enters the work list with its first step, so whoever claims it has something
 * to do, and leaves it at `finish()` or when the run ends.
 */
export async function offerWork(offer: WorkOffer): Promise<Person> {
  if (offerCount === 0) listen();
  offerCount += 1;
  const key = offer.key ?? `work-${offerCount}`;
  if (key === '' || conversations.has(key)) {
    throw ApplicationFailure.nonRetryable(`The key of work must be new and not empty, but is "${key}".`);
  }
  const conversation = new Conversation(new WorkListing(key, offer), () => conversations.delete(key));
  conversations.set(key, conversation);
  return conversation;
}

/** Work of a single step: offers it, asks, and finishes. */
export async function askOnce<Properties, Answer>(
  offer: WorkOffer,
  screen: Screen<Properties, Answer>,
  properties: NoInfer<Properties> & CommonProperties,
  options?: AskOptions<Answer>,
): Promise<Answer> {
  const person = await offerWork(offer);
  try {
    return await person.ask(screen, properties, options);
  } finally {
    await person.finish();
  }
}
