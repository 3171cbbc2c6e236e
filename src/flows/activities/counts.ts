import type { Schema, Selected, WaybillClient } from '../../sdk/client/index.js';
import { MAX_LISTED_LINES } from '../shared/labels.js';
import { oncePerActivity, oncePerBooking, orDetailedRefusal, orRefusal, type PersonId, type Refused } from './calls.js';

const UNCOUNTED = { uncounted: { sku: true, name: true } } as const;
const VERDICT = { verdict: { outcome: true, skus: true } } as const;
const STATE = {
  id: true,
  version: true,
  status: true,
  priority: true,
  location: true,
  sku: true,
  locationDetails: { site: { id: true } },
  isArea: true,
  isStarted: true,
  awaitsApproval: true,
  countedBy: true,
  ...UNCOUNTED,
} as const;

export type Uncounted = Pick<Schema.Item, 'sku' | 'name'>[];
export type Count = Selected<Schema.StockCount, typeof STATE>;
export type Verdict = Pick<Schema.CountVerdict, 'outcome' | 'skus'>;
export type Difference = Pick<Schema.CountLine, 'sku' | 'lot' | 'serial' | 'expected' | 'counted'>;

/** A refusal with its particulars, from which the flow words it in the person's language. */
export interface CountRefusal extends Refused {
  newLot?: string;
  similarLot?: string;
  repeatedSerial?: string;
}

/** What the books have of an item in a location, without the quantities: a count is blind. */
export interface BookedLots {
  /** Null stands for stock without a lot. */
  lots: (string | null)[];
  hasDates: boolean;
}

export function countActivities(client: WaybillClient) {
  const state = { stockCount: STATE } as const;
  return {
    readCount: (id: string): Promise<Count | null> => client.query('stockCount', { id }, STATE),

    beginCount: (id: string): Promise<Count | Refused> =>
      orRefusal(
        async () => (await client.mutate('startStockCount', { id }, state, oncePerActivity('start'))).stockCount,
      ),

    resumeCount: (id: string): Promise<Count | Refused> =>
      orRefusal(
        async () => (await client.mutate('resumeStockCount', { id }, state, oncePerActivity('resume'))).stockCount,
      ),

    recountDifferences: (id: string): Promise<Count | Refused> =>
      orRefusal(
        async () => (await client.mutate('recountStockCount', { id }, state, oncePerActivity('recount'))).stockCount,
      ),

    async readBookedLots(location: string, sku: string): Promise<BookedLots> {
      const where = { location: { eq: location }, sku: { eq: sku } };
      const { nodes } = await client.query(
        'balances',
        { where, first: 500 },
        { nodes: { lot: true, expiresOn: true } },
      );
      return { lots: [...new Set(nodes.map(({ lot }) => lot))], hasDates: nodes.some(({ expiresOn }) => expiresOn) };
    },

    /** The containers that stand in a location. Their contents are not part of its count. */
    async readContainersIn(code: string): Promise<string[]> {
      const location = await client.query('location', { code }, { id: true });
      if (!location) return [];
      const where = { parentId: { eq: location.id }, kind: { eq: 'CONTAINER' } } as const;
      const { nodes } = await client.query('locations', { where, first: MAX_LISTED_LINES }, { nodes: { code: true } });
      return nodes.map((container) => container.code);
    },

    recordCount: (input: Schema.RecordStockCountInput, by: PersonId, name: string) =>
      orDetailedRefusal<{ uncounted: Uncounted }, CountRefusal>(async () => {
        const once = oncePerBooking('record', name, by);
        return (await client.mutate('recordStockCount', { input }, { stockCount: UNCOUNTED }, once)).stockCount;
      }),

    /** The first differences, and how many there are. */
    async readDifferences(id: string): Promise<{ differences: Difference[]; total: number }> {
      const fields = { differences: { sku: true, lot: true, serial: true, expected: true, counted: true } } as const;
      const all = (await client.query('stockCount', { id }, fields))?.differences ?? [];
      const size = ({ expected, counted }: Difference): number => Math.abs(Number(counted) - Number(expected));
      const largest = all.toSorted((first, second) => size(second) - size(first));
      return { differences: largest.slice(0, MAX_LISTED_LINES), total: all.length };
    },

    // A count closes only once, so these two need no key that outlasts a reset.
    submitCount: (id: string, onBehalfOf: PersonId): Promise<Verdict | Refused> =>
      orRefusal(async () => {
        const once = { ...oncePerActivity('submit'), onBehalfOf };
        return (await client.mutate('submitStockCount', { id }, VERDICT, once)).verdict;
      }),

    approveCount: (id: string, onBehalfOf: PersonId): Promise<Verdict | Refused> =>
      orRefusal(async () => {
        const once = { ...oncePerActivity('approve'), onBehalfOf };
        return (await client.mutate('approveStockCount', { id }, VERDICT, once)).verdict;
      }),

    orderCycleCounts: (input: Schema.CreateCycleCountsInput): Promise<string[] | Refused> =>
      orRefusal(async () => {
        const fields = { stockCounts: { location: true } } as const;
        const { stockCounts } = await client.mutate('createCycleCounts', { input }, fields, oncePerActivity('cycle'));
        return stockCounts.map(({ location }) => location);
      }),
  };
}
