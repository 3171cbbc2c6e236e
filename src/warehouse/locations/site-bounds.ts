// What keeps locations, goods and reservations at one site.
import { type Change, getEntity, type TenantScope, WaybillError } from '../../database/index.js';
import { sites } from '../sites/sites.js';
import type { Location } from './locations.js';
import { isWithin } from './tree.js';

type Place = Pick<Location, 'code' | 'siteId'>;

export async function requireSite(scope: TenantScope, place: Place, siteId: string, advice = ''): Promise<void> {
  if (place.siteId === siteId) return;
  const [found, expected] = [await getEntity(scope, sites, place.siteId), await getEntity(scope, sites, siteId)];
  const cause = `"${place.code}" is at the site "${found.code}", not at "${expected.code}".`;
  throw new WaybillError('BAD_USER_INPUT', cause + advice, { otherSite: true });
}

/** Goods and containers leave their site only into another site's transit. */
export async function requireReachable(scope: TenantScope, siteId: string, to: Location): Promise<void> {
  if (to.kind !== 'TRANSIT') await requireSite(scope, to, siteId, ' Send the goods to that site first.');
}

/** Throws unless the container, whose path is given, is free to leave its site. */
export async function requireNothingPlanned({ db }: Change, code: string, path: string): Promise<void> {
  const inside = db.selectFrom('locations').select('id').where(isWithin('path', path));
  const planned = await db
    .selectFrom('movements')
    .select('kind')
    .where('status', '=', 'PLANNED')
    .where((row) => row.or([row('fromId', 'in', inside), row('toId', 'in', inside)]))
    .limit(1)
    .executeTakeFirst();
  if (!planned) return;
  const cause = `a planned ${planned.kind} movement begins or ends in it`;
  throw new WaybillError('CONFLICT', `"${code}" cannot leave its site, because ${cause}.`);
}
