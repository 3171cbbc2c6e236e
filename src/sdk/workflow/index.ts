// Everything here runs inside Temporal's workflow sandbox.
export { field, type Field } from './fields.js';
export { continueAsNewIfLong } from './long-work.js';
export { type ManualStart, setManualStart, type StartRequest } from './manual-start.js';
export { askOnce, offerWork } from './offer-work.js';
export { type AskOptions, type Escalation, type Person, StepTimeoutError } from './person.js';
export { answerUpdate, type Step, type StepAnswer, stepQuery, type StepResult, type StepUser } from './protocol.js';
export { type AnswerOf, defineScreen, type Screen } from './screen.js';
export type { Text } from './text.js';
export { setTriggers, type Trigger, type WaybillEvent } from './triggers.js';
export type { WorkChange, WorkOffer } from './work-listing.js';
export * from './patterns/index.js';
