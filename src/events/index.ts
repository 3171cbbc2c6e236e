export { discardDelivery, replayDelivery } from './dead-letters.js';
export { Destinations } from './destinations.js';
export { deliveryListing, deliveryOutcome, eventListing } from './event-log.js';
export { deliveriesOf, workflowOutcomes } from './outcomes.js';
export { MAX_DATA_ID_LENGTH, type PlannedDelivery, workflowIdOf } from './plan.js';
export * from './registrations.js';
export { startRouter } from './router.js';
export { eventTypeInput, nameInput } from './triggers.js';
export * from './webhooks.js';
