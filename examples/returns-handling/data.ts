import type { DiagramData } from './generated/types.js';

/** The data of the event ReturnAnnounce, and what the screens add. */
export interface Data extends DiagramData {
  /** The return's number, which is on the parcel. */
  entityId: string;
  customer: string;
  sku: string;
  quantity: string;
  /** Where the goods were put. */
  location?: string;
  /** What the supervisor wrote to the customer. */
  reason?: string;
}
