import { z } from 'zod';
import { type Change, codeInput, getEntity, idInput, updateEntity, WaybillError } from '../../database/index.js';
import { type Location, locations } from '../locations/locations.js';
import { moveContainer } from '../locations/write.js';
import { carrierAt } from '../movements/carriers.js';
import { requireStatus } from '../shared/common.js';
import { goodsFields, moveStock } from '../stock/operations.js';
import { type PutAway, putAways, waitingGoods } from './put-aways.js';

export const takeForPutAwayInput = z
  .object({
    id: idInput,
    carrier: codeInput.describe('It is made if it is new.'),
    goods: z
      .object({ sku: codeInput, ...goodsFields })
      .meta({ title: 'GoodsInput' })
      .nullish()
      .describe('Which loose goods. A container is taken whole.'),
  })
  .meta({ title: 'TakeForPutAwayInput' });

async function getOpen(change: Change, id: string): Promise<PutAway> {
  const putAway = await getEntity(change, putAways, id);
  requireStatus('The put-away', putAway.status, ['OPEN']);
  return putAway;
}

/** The fixed place where a put-away's goods stand, or where the carrier that has them was loaded. */
export async function placeOf({ locationId }: PutAway, load: (id: string) => Promise<Location>): Promise<Location> {
  let place = await load(locationId);
  while (place.parentId && (place.kind === 'CONTAINER' || place.kind === 'CARRIER')) place = await load(place.parentId);
  return place;
}

export async function takeForPutAway(change: Change, input: z.output<typeof takeForPutAwayInput>): Promise<PutAway> {
  const { id, carrier, goods } = input;
  const putAway = await getOpen(change, id);
  const { location, isContainer } = putAway;
  if (isContainer === Boolean(goods)) {
    const rule = isContainer
      ? 'is taken whole, so give no `goods`'
      : 'holds loose goods, so say which `goods` are taken';
    throw new WaybillError('BAD_USER_INPUT', `"${location}" ${rule}.`);
  }
  await carrierAt(change, carrier, await placeOf(putAway, (placeId) => getEntity(change, locations, placeId)));
  if (goods) await moveStock(change, { ...goods, from: location, to: carrier });
  else await moveContainer(change, { container: location, to: carrier });
  return putAway;
}

/** A put-away completes by itself, unless another person's carrier keeps it open. */
export async function completePutAway(change: Change, id: string): Promise<PutAway> {
  const putAway = await getOpen(change, id);
  if (await waitingGoods(change, putAway).limit(1).executeTakeFirst()) {
    throw new WaybillError('CONFLICT', `"${putAway.location}" still has goods to put away.`);
  }
  return await updateEntity(change, putAways, putAway, { status: 'COMPLETED' }, { action: 'Complete' });
}

export async function cancelPutAway(change: Change, id: string): Promise<PutAway> {
  return await updateEntity(change, putAways, await getOpen(change, id), { status: 'CANCELLED' }, { action: 'Cancel' });
}
