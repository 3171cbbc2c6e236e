import type { Schema, Selected, WaybillClient } from '../../sdk/client/index.js';
import { oncePerBooking, type PersonId, refusalOf } from './calls.js';
import { suggestBin } from './deliveries.js';

const WAITING = {
  sku: true,
  item: { name: true, unit: true },
  lot: true,
  expiresOn: true,
  serial: true,
  quantity: true,
} as const;
const ID = { putAway: { id: true } } as const;

export type Waiting = Selected<Schema.WaitingGoods, typeof WAITING>;

export interface PutAwayTask {
  id: string;
  location: string;
  place: string;
  isContainer: boolean;
  waiting: Waiting[];
}

export function putAwayActivities(client: WaybillClient) {
  const TASK = { id: true, status: true, location: true, place: true, isContainer: true, waiting: WAITING } as const;

  return {
    /** Undefined once it is over. It is completed here if only other people's carriers keep it open. */
    async readPutAway(id: string): Promise<PutAwayTask | undefined> {
      for (;;) {
        const task = await client.query('putAway', { id }, TASK);
        if (task?.status !== 'OPEN') return undefined;
        if (task.isContainer || task.waiting.length > 0) return task;
        await refusalOf(client.mutate('completePutAway', { id }, ID));
      }
    },
    async findWaiting(id: string, scanned: Pick<Waiting, 'sku' | 'lot' | 'serial'>): Promise<Waiting | undefined> {
      return (await client.query('putAway', { id }, { waiting: { $args: scanned, ...WAITING } }))?.waiting[0];
    },
    takeForPutAway: (input: Schema.TakeForPutAwayInput, by: PersonId, name: string) =>
      refusalOf(client.mutate('takeForPutAway', { input }, ID, oncePerBooking('take', name, by))),
    suggestBin: (sku: string, place: string) => suggestBin(client, sku, place),

    /** For goods that are not there. The count settles the books, and raises new work if it finds them after all. */
    async giveUpPutAway({ id, location }: PutAwayTask): Promise<void> {
      await refusalOf(client.mutate('cancelPutAway', { id }, ID));
      const input = { location };
      await refusalOf(
        client.mutate('createStockCount', { input }, { stockCount: { id: true } }, oncePerBooking('count', id)),
      );
    },
  };
}
