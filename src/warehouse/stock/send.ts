import type { z } from 'zod';
import { type Change, getEntityByKey } from '../../database/index.js';
import { locations } from '../locations/locations.js';
import { destinationSiteInput, transitFrom } from '../locations/transit.js';
import { moveStock, moveStockInput } from './operations.js';
import type { Stock } from './totals.js';

export const sendStockInput = moveStockInput
  .omit({ to: true })
  .extend({ site: destinationSiteInput })
  .meta({ title: 'SendStockInput' });

export async function sendStock(change: Change, { site, ...goods }: z.output<typeof sendStockInput>): Promise<Stock> {
  const transit = await transitFrom(change, await getEntityByKey(change, locations, goods.from), site);
  return await moveStock(change, { ...goods, to: transit.code });
}
