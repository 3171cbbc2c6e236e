import { proxyActivities } from '@temporalio/workflow';
import { type CarriedEntity, runEntity } from 'waybill/workflow';
import type { activities } from './main.js';

const { fetchRates } = proxyActivities<typeof activities>({ startToCloseTimeout: '1 minute' });

const DAY_MS = 86_400_000;
const DAYS_KEPT = 30;

interface Cache {
  /** The newest first. */
  days: { date: string; rates: Record<string, number> }[];
  refreshAt: number;
}

export async function ratesCache(carried?: CarriedEntity<Cache>): Promise<void> {
  await runEntity<Cache>({
    carried,
    initialState: { days: [], refreshAt: Date.now() },
    maxMessagesPerRun: 14,
    queries: {
      rates: ({ days }, date?: string) => days.find((day) => date === undefined || day.date === date) ?? null,
      dates: ({ days }) => days.map((day) => day.date),
    },
    alarm: {
      dueAt: (cache) => cache.refreshAt,
      async ring(cache) {
        const rates = await fetchRates();
        const date = new Date().toISOString().slice(0, 10);
        cache.days = [{ date, rates }, ...cache.days].slice(0, DAYS_KEPT);
        // Noon tomorrow, in UTC.
        cache.refreshAt = Date.parse(date) + 1.5 * DAY_MS;
      },
    },
  });
}
