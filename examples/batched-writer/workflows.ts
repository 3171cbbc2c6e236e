import { proxyActivities } from '@temporalio/workflow';
import { type CarriedBatcher, runBatcher, submitToBatcher } from 'waybill/workflow';
import type { activities } from './main.js';

const { insertSales } = proxyActivities<typeof activities>({ startToCloseTimeout: '30 seconds' });

export interface Sale {
  receipt: string;
  cents: number;
}

export async function salesWriter(carried?: CarriedBatcher<Sale>): Promise<void> {
  await runBatcher<Sale>({ carried, write: insertSales, maxSize: 10, maxWait: '20 seconds' });
}

/** Returns once its row is in the database. The first sale starts the writer. */
export async function recordSale(sale: Sale): Promise<void> {
  await submitToBatcher(salesWriter, sale, { id: sale.receipt, timeout: '2 minutes' });
}
