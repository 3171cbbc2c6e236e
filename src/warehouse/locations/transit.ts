// Goods between two sites are booked in the TRANSIT location of the site that they are going to. They arrive by an
// ordinary move out of it, and what never arrives stays there until it is written off.
import { z } from 'zod';
import { type Change, codeInput, getEntityByKey, WaybillError } from '../../database/index.js';
import { sites } from '../sites/sites.js';
import type { Location } from './locations.js';
import { transitOf } from './site-places.js';
import { containerInput, getContainer } from './sscc.js';
import { updateLocation } from './write.js';

export const destinationSiteInput = codeInput.describe('The code of the site that it is going to.');
export const sendContainerInput = z
  .object({ container: containerInput, site: destinationSiteInput })
  .meta({ title: 'SendContainerInput' });

/** Where goods from `source` are while they travel to another site. */
export async function transitFrom(change: Change, source: Location, siteCode: string): Promise<Location> {
  const { id } = await getEntityByKey(change, sites, siteCode);
  if (id !== source.siteId) return await transitOf(change, id);
  throw new WaybillError('BAD_USER_INPUT', `"${source.code}" belongs to the site "${siteCode}" already.`);
}

export async function sendContainer(change: Change, input: z.output<typeof sendContainerInput>): Promise<Location> {
  const container = await getContainer(change, input.container);
  const transit = await transitFrom(change, container, input.site);
  return await updateLocation(change, { id: container.id, parent: transit.code });
}
