import type { WaybillClient } from '../../sdk/client/index.js';
import type { WorkChange } from '../../sdk/workflow/index.js';
import { PICK, type Pick } from './picks.js';

/** Keeps a plan well within what a history's event may hold. The rest is read when these are done. */
const MAX_PICKS = 2000;
const MAX_CARRIED = 5;

/** What an order or a refill needs of a person now. */
export interface WalkPlan {
  status: string;
  offer: WorkChange;
  /** The next picks, in walking order. */
  picks: Pick[];
  pickCount: number;
  /** The last few things that were taken onto the carrier, each with the place that it is to go `to`. */
  carried: Pick[];
  carriedCount: number;
  /** Why the pick that was asked about was cancelled or reduced, if it was. */
  reason: string | null;
}

export interface PlanRequest {
  id: string;
  carrier: string;
  /** The pick that the person is being led to. */
  pickId: string | undefined;
}

export function planActivities(client: WaybillClient) {
  async function planOf({ id, carrier, pickId }: PlanRequest, picks: Pick[]) {
    const where = { documentId: { eq: id }, status: { eq: 'PLANNED' }, from: { eq: carrier } } as const;
    const carried = await client.query('movements', { where, last: MAX_CARRIED }, { totalCount: true, nodes: PICK });
    const watched = pickId === undefined ? null : await client.query('movement', { id: pickId }, { reason: true });
    return {
      picks: picks.slice(0, MAX_PICKS),
      pickCount: picks.length,
      carried: carried.nodes,
      carriedCount: carried.totalCount,
      reason: watched?.reason ?? null,
    };
  }

  return {
    async readOrderPlan(request: PlanRequest): Promise<WalkPlan> {
      const fields = { reference: true, status: true, priority: true, dueAt: true, readyToPick: true } as const;
      const order = await client.query('order', { id: request.id }, { ...fields, site: { id: true }, picks: PICK });
      if (!order) return { status: 'CANCELLED', offer: {}, ...(await planOf(request, [])) };
      const { reference, status, priority, dueAt } = order;
      const title = { en: `Pick order ${reference}`, de: `Auftrag ${reference} kommissionieren` };
      const offer = { title, site: order.site.id, priority, dueAt: dueAt ?? undefined };
      return { status, offer, ...(await planOf(request, order.readyToPick ? order.picks : [])) };
    },

    async readRefillPlan(request: PlanRequest): Promise<WalkPlan> {
      const fields = { sku: true, location: true, status: true, priority: true, picks: PICK } as const;
      const locationDetails = { site: { id: true } } as const;
      const refill = await client.query('replenishmentOrder', { id: request.id }, { ...fields, locationDetails });
      if (!refill) return { status: 'CANCELLED', offer: {}, ...(await planOf(request, [])) };
      const { sku, location, status, priority, picks } = refill;
      const title = { en: `Refill ${location} with ${sku}`, de: `${location} mit ${sku} auffüllen` };
      const offer = { title, site: refill.locationDetails.site.id, priority };
      return { status, offer, ...(await planOf(request, picks)) };
    },
  };
}
