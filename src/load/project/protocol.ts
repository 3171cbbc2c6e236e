export const SERVICES = ['validate', 'reserve', 'charge', 'ship', 'notify', 'refund', 'release'] as const;

export type Service = (typeof SERVICES)[number];

export interface Order {
  runId: string;
  orderNumber: number;
}

export interface ServiceReply {
  /** Why the service says no, for good. */
  refusal?: string;
}
