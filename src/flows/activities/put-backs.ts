import type { Schema, Selected, WaybillClient } from '../../sdk/client/index.js';
import { oncePerBooking, type PersonId, refusalOf } from './calls.js';
import { PICK, requestCount } from './picks.js';

const MOVEMENT = { movement: { id: true } } as const;
const PUT_BACK = { ...PICK, isCarried: true, reason: true } as const;

/** Goods that are to go `from` where they are `to` the bin that they were taken from. */
export type PutBack = Selected<Schema.Movement, typeof PUT_BACK>;

export interface PutBackPlan {
  next: PutBack | undefined;
  count: number;
  /** Who last took something for the document, and where. Only if `next` is on a carrier. */
  lastSeen: string | null;
}

export function putBackActivities(client: WaybillClient) {
  async function lastSeenOf(documentId: string): Promise<string | null> {
    const kinds: Schema.LedgerEntryKind[] = ['PICK', 'REPLENISH', 'TRANSFER'];
    const where = { documentId: { eq: documentId }, kind: { in: kinds } };
    const { nodes } = await client.query(
      'ledger',
      { where, last: 1 },
      { nodes: { location: true, user: { name: true } } },
    );
    return nodes[0] ? [nodes[0].user?.name, nodes[0].location].filter(Boolean).join(', ') : null;
  }

  return {
    /** What is in hand comes first, and then the rest in the order in which it was taken. */
    async readPutBackPlan(documentId: string, carrier: string): Promise<PutBackPlan> {
      const where = { documentId: { eq: documentId }, status: { eq: 'REQUESTED' } } as const;
      const all = await client.query('movements', { where, first: 1 }, { totalCount: true, nodes: PUT_BACK });
      const inHand = { where: { ...where, from: { eq: carrier } }, first: 1 };
      const next = (await client.query('movements', inHand, { nodes: PUT_BACK })).nodes[0] ?? all.nodes[0];
      const isElsewhere = next?.isCarried && next.from !== carrier;
      return { next, count: all.totalCount, lastSeen: isElsewhere ? await lastSeenOf(documentId) : null };
    },
    bookPutBack: (id: string, taken: { quantity: string; carrier: string }, by: PersonId) =>
      refusalOf(
        client.mutate('executeMovement', { input: { id, ...taken } }, MOVEMENT, oncePerBooking('take', id, by)),
      ),
    /** For goods that are not on their carrier. They are blocked in the bin that they came from, until it is counted. */
    async writeOffPutBack({ id, sku, to }: PutBack, by: PersonId): Promise<void> {
      const input = { id, quantity: '0', blockRest: true, reason: 'Not there' };
      const refusal = await refusalOf(
        client.mutate('executeMovement', { input }, MOVEMENT, oncePerBooking('missing', id, by)),
      );
      if (!refusal && to) await requestCount(client, { from: to, sku }, id);
    },
    dropPutBack: (id: string) =>
      refusalOf(client.mutate('cancelMovement', { input: { id, reason: 'Not there' } }, MOVEMENT)),
  };
}
