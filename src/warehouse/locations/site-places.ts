// The locations that every site has. Each is made when it is first needed.
import {
  type Change,
  findEntities,
  getEntity,
  getEntityByKey,
  type TenantScope,
  WaybillError,
} from '../../database/index.js';
import { firstSiteId, sites } from '../sites/sites.js';
import { type Location, locations, STAGING_CODE } from './locations.js';
import { requireSite } from './site-bounds.js';
import { createLocation } from './write.js';

async function oldestOfKind(change: Change, siteId: string, kind: Location['kind']): Promise<Location | undefined> {
  const row = await change.db
    .selectFrom('locations')
    .select('id')
    .where('siteId', '=', siteId)
    .where('kind', '=', kind)
    .where('deletedAt', 'is', null)
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
  return row && (await getEntity(change, locations, row.id));
}

async function createPlace(
  change: Change,
  siteId: string,
  kind: Location['kind'],
  codeAt: (site: string) => string,
): Promise<Location> {
  const site = (await getEntity(change, sites, siteId)).code;
  const code = codeAt(site);
  if ((await findEntities(change, locations, 'code', [code])).length > 0) {
    const cause = `The site "${site}" has no location of the kind ${kind}, and the code "${code}" is taken`;
    throw new WaybillError('CONFLICT', `${cause}. Create one with another code.`);
  }
  return await createLocation(change, { code, kind, site });
}

/**
 * The location with the usual code if the site has it, and otherwise the site's oldest of the kind. The default site
 * keeps to the usual code whatever else it has, because programs that know nothing of sites count on that code.
 */
async function placeOf(change: Change, siteId: string, kind: Location['kind'], usualCode: string): Promise<Location> {
  const [usual] = await findEntities(change, locations, 'code', [usualCode]);
  if (usual?.siteId === siteId) return usual;
  const oldest = (usual || siteId !== change.caller.tenantId) && (await oldestOfKind(change, siteId, kind));
  if (oldest) return oldest;
  const isFirst = !usual && siteId === (await firstSiteId(change));
  return await createPlace(change, siteId, kind, (site) => (isFirst ? usualCode : `${usualCode}-${site}`));
}

/** The location with the code, which must be at the site. */
export async function locationAtSite(scope: TenantScope, code: string, siteId: string): Promise<Location> {
  const location = await getEntityByKey(scope, locations, code);
  await requireSite(scope, location, siteId);
  return location;
}

/** Where a site's picked goods go. */
export function stagingOf(change: Change, siteId: string): Promise<Location> {
  return placeOf(change, siteId, 'STAGING', STAGING_CODE);
}

/** Where a site's deliveries are unloaded, unless they name another place. */
export function dockOf(change: Change, siteId: string): Promise<Location> {
  return placeOf(change, siteId, 'DOCK', 'RECEIVING');
}

/** Where goods are while they are on their way to a site. */
export async function transitOf(change: Change, siteId: string): Promise<Location> {
  return (
    (await oldestOfKind(change, siteId, 'TRANSIT')) ??
    (await createPlace(change, siteId, 'TRANSIT', (site) => `TRANSIT-${site}`))
  );
}
