import { z } from 'zod';
import { type Change, codeInput } from '../../database/index.js';
import { reasonInput } from '../shared/common.js';
import { goodsFields, resolveSelection } from '../stock/operations.js';
import { selectStock } from '../stock/selection.js';
import { takeCarrier } from './carriers.js';
import { executeMovement } from './execute.js';
import { type Movement, openFrom } from './movements.js';
import { plansFor, reserve } from './reservations.js';

export const takeStockInput = z
  .object({
    sku: codeInput,
    from: codeInput,
    carrier: codeInput.describe('It is made if it is new.'),
    ...goodsFields,
    reason: reasonInput.nullish(),
  })
  .meta({ title: 'TakeStockInput' });

/** Books free stock onto a carrier before its destination is known. Gives the movements that would take it back. */
export async function takeStock(change: Change, input: z.output<typeof takeStockInput>): Promise<Movement[]> {
  const { carrier, reason } = input;
  const selection = await resolveSelection(change, { ...input, location: input.from });
  const { id: toId, siteId } = selection.location;
  const carrierId = await takeCarrier(change, carrier, siteId);
  const earlier = new Set((await openFrom(change, 'PLANNED', [carrierId])).map(({ id }) => id));
  const plans = plansFor(await selectStock(change, selection), { kind: 'TRANSFER', toId, reason });
  for (const { id } of await reserve(change, plans)) await executeMovement(change, { id, carrier });
  return (await openFrom(change, 'PLANNED', [carrierId])).filter(({ id }) => !earlier.has(id));
}
