import { type Change, codeInput, WaybillError } from '../../database/index.js';
import type { Location } from '../locations/locations.js';
import { dockOf, locationAtSite } from '../locations/site-places.js';
import { findLocation } from '../locations/sscc.js';
import { areEmpty } from '../locations/tree.js';
import { createLocation, moveContainer } from '../locations/write.js';
import { carrierAt } from '../movements/carriers.js';
import type { InboundDelivery } from './deliveries.js';

export const unloadingFields = {
  location: codeInput.nullish().describe("Default: the delivery's, or else its site's dock."),
  carrier: codeInput.nullish().describe('Books the goods onto this carrier, which is loaded at that location.'),
};

interface Destination {
  location?: string | null;
  carrier?: string | null;
  sscc?: string | null;
}

export interface Unloading {
  /** Where the goods arrive. */
  place: Location;
  /** What they are booked into, which is the place or something in it. */
  locationId: string;
}

/** The container with the SSCC, standing in `parent`. It is made if it is new. */
async function containerIn(change: Change, sscc: string, parent: Pick<Location, 'id' | 'code'>): Promise<Location> {
  const known = await findLocation(change, sscc);
  if (!known) return await createLocation(change, { code: sscc, sscc, kind: 'CONTAINER', parent: parent.code });
  if (known.kind === 'CONTAINER' && known.parentId === parent.id) return known;
  const [isEmpty] = await areEmpty(change, [known.id]);
  if (isEmpty) return await moveContainer(change, { container: sscc, to: parent.code });
  throw new WaybillError('CONFLICT', `The container ${sscc} is in stock already, somewhere else.`);
}

export async function unloadingOf(change: Change, delivery: InboundDelivery, to: Destination): Promise<Unloading> {
  const code = to.location ?? delivery.location;
  const place = code ? await locationAtSite(change, code, delivery.siteId) : await dockOf(change, delivery.siteId);
  const base = to.carrier ? { id: await carrierAt(change, to.carrier, place), code: to.carrier } : place;
  return { place, locationId: (to.sscc ? await containerIn(change, to.sscc, base) : base).id };
}
