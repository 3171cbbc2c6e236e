import type { Generated } from 'kysely';

type DeliveryOutcome =
  | 'STARTED'
  | 'SIGNALLED'
  | 'ALREADY_RUNNING'
  | 'NOT_RUNNING'
  | 'PENDING'
  | 'FAILED'
  | 'DELIVERED'
  | 'DISCARDED';

declare module '../database/tables.js' {
  interface Tables {
    registrations: {
      tenantId: string;
      name: string;
      taskQueue: string;
      registeredAt: string;
      /** JSON: who may start it from the floor app, and its title there. */
      manualStart: string | null;
    };
    webhooks: { id: string; tenantId: string; url: string; secret: string; createdAt: string };
    /** What an event does to a registered workflow or a webhook. */
    triggers: {
      tenantId: string;
      /** A workflow's name or a webhook's id. */
      target: string;
      channel: 'workflow' | 'webhook';
      position: number;
      event: string;
      kind: 'START' | 'INTERMEDIATE' | 'WEBHOOK';
      signal: string | null;
      filter: string | null;
      correlation: string | null;
      /** The tenant's last event before the target first asked for this type. It gets only later ones. */
      sinceSequence: number;
      sinceTime: string;
    };
    eventDeliveries: {
      sequence: Generated<number>;
      /** Derived from the event and the trigger. It is the request id by which a repeat is recognised. */
      id: string;
      tenantId: string;
      eventId: string;
      target: string;
      channel: 'workflow' | 'webhook';
      kind: 'START' | 'INTERMEDIATE' | 'WEBHOOK';
      signal: string | null;
      /** The deliveries of a lane are made one at a time, in order. A workflow's lane is its id. */
      lane: string;
      /** Null when an expression of the trigger failed. */
      dataId: string | null;
      outcome: DeliveryOutcome;
      runId: string | null;
      error: string | null;
      attempts: number;
      /** The attempts that count towards a dead letter. Those that found the engine down do not. */
      failures: number;
      /** Set on the first pending delivery of each lane: when it is next tried, or when the present try is given up. */
      dueAt: string | null;
      createdAt: string;
      updatedAt: string;
    };
    /** The runs whose end has been raised as an event. */
    workflowEnds: { tenantId: string; runId: string; closedAt: string };
    /**
     * The last of a tenant's events that a JetStream stream is known to have. The row with no tenant says that the stream
     * has been published to, so that a tenant without a row is a new one.
     */
    streamCursors: { stream: string; tenantId: string; sequence: number };
  }
}
