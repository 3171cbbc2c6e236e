// What one subject tells the others within a change. They are handled in this order: first what takes reservations
// away, then what makes new ones, and last the events, which so describe the outcome.
import { FollowUp } from '../../database/index.js';

/** The ids of lots whose block or expiry date changed. */
export const lotChanged = new FollowUp();
/** The ids of locations that moved or got another role, with all that is below them. */
export const locationChanged = new FollowUp();
/** The ids of documents that may now lack more, or less, than before. */
export const demandChanged = new FollowUp();
/** The ids of items of which more may be free. */
export const stockFreed = new FollowUp();
/** The ids of items whose pick faces may need a refill. */
export const refillMayBeDue = new FollowUp();
/** The ids of documents whose planned movements changed in a way that the person who works on them does not know. */
export const planChanged = new FollowUp();
/** The ids of documents that have goods to put back. */
export const putBackRequested = new FollowUp();
/** The ids of carriers whose work has ended. */
export const carrierReleased = new FollowUp();
/** The ids of locations in which goods or containers came, went, or were reserved or blocked. */
export const contentsChanged = new FollowUp();
/** The ids of carriers that goods were taken off. */
export const carrierUnloaded = new FollowUp();
