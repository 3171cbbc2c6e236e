import type { WaybillClient } from '../../sdk/client/index.js';
import { refusalOf } from '../activities/calls.js';
import { PICK, type Pick } from '../activities/picks.js';

/** Keeps an activity's result small, however many pieces an order had. */
const MAX_PICKS = 200;

export interface PutBackPlan {
  /** The next picks to put back. Each goes `from` the place where it was staged `to` the bin that it was taken from. */
  picks: Pick[];
  total: number;
}

/** The activities that only the runs in this folder call. */
export function legacyActivities(client: WaybillClient) {
  async function movementsOf(orderId: string) {
    const fields = { ...PICK, kind: true, status: true, line: true, createdAt: true, closedAt: true } as const;
    const all = [];
    const list = client.list('movements', { where: { documentId: { eq: orderId } }, first: 500 }, fields);
    for await (const movement of list) all.push(movement);
    return all;
  }
  return {
    startPicking: (id: string) => refusalOf(client.mutate('startPicking', { id }, { order: { id: true } })),
    finishPicking: (id: string) => refusalOf(client.mutate('finishPicking', { id }, { order: { id: true } })),
    dropPick: (id: string) =>
      refusalOf(
        client.mutate('cancelMovement', { input: { id, reason: 'Could not be booked' } }, { movement: { id: true } }),
      ),

    /** What an order held in staging when it was cancelled, in the order in which it was picked, less the first `done`. */
    async planPutBack(orderId: string, cancelledAt: string, done: number): Promise<PutBackPlan> {
      const all = await movementsOf(orderId);
      const held = all.filter(({ kind, closedAt }) => kind === 'SHIP' && closedAt === cancelledAt);
      const picked = all.filter(({ kind, status }) => kind === 'PICK' && status === 'EXECUTED');
      const picks = held.slice(done, done + MAX_PICKS).map((ship) => {
        // The change that books a pick also plans its SHIP movement, so the two have the same time.
        const pick = picked.find(
          ({ closedAt, line, lot, serial }) =>
            closedAt === ship.createdAt && line === ship.line && lot === ship.lot && serial === ship.serial,
        );
        const { id, sku, item, from, slot, lot, expiresOn, serial, quantity } = ship;
        return { id, sku, item, from, slot, to: pick?.from ?? null, lot, expiresOn, serial, quantity };
      });
      return { picks, total: held.length };
    },

    /** The id of whoever made the order's last pick, if they still are a picker. */
    async findLastPicker(orderId: string): Promise<string | undefined> {
      const { nodes } = await client.query(
        'ledger',
        { where: { documentId: { eq: orderId }, kind: { eq: 'PICK' } }, last: 1 },
        { nodes: { user: { id: true, roles: true, deletedAt: true } } },
      );
      const user = nodes[0]?.user;
      return user?.roles.includes('picker') && !user.deletedAt ? user.id : undefined;
    },
  };
}
