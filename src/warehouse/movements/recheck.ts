// Keeps reservations true when a lot or a location changes under them.
import { batches, type Change } from '../../database/index.js';
import { isWithin } from '../locations/tree.js';
import { today } from '../shared/common.js';
import { planChanged, refillMayBeDue, stockFreed } from '../shared/follow-ups.js';
import { type BalanceRow, balancesOf } from '../stock/balances.js';
import { balanceId } from '../stock/post.js';
import { type Movement, openFrom } from './movements.js';
import { atSource, release } from './reservations.js';

async function sourcesOf(change: Change, planned: Movement[]) {
  const sources = new Map<string, BalanceRow & { feedsRefills: number }>();
  for (const ids of batches(planned.map((movement) => balanceId(atSource(movement))))) {
    const query = balancesOf(change).select('locations.feedsRefills').where('balances.id', 'in', ids);
    for (const row of await query.execute()) sources.set(row.id, row);
  }
  return sources;
}

async function sitesOf({ db }: Change, locationIds: string[]): Promise<Map<string | null, string>> {
  const sites = new Map<string | null, string>();
  for (const ids of batches([...new Set(locationIds)])) {
    const rows = await db.selectFrom('locations').select(['id', 'siteId']).where('id', 'in', ids).execute();
    for (const { id, siteId } of rows) sites.set(id, siteId);
  }
  return sites;
}

/**
 * Releases each of an order's or a refill's movements that could not be planned now, so that its document is served
 * from other stock. A transfer stays, since a person chose its goods.
 */
export async function releaseUnfit(change: Change, planned: Movement[], excludedIds: string[] = []): Promise<void> {
  const sources = await sourcesOf(change, planned);
  const sites = await sitesOf(
    change,
    planned.flatMap(({ toId }) => toId ?? []),
  );
  function objectionTo(movement: Movement): string | undefined {
    const source = sources.get(balanceId(atSource(movement)))!;
    if (source.lotBlockReason !== null) return 'Lot blocked';
    if (source.expiresOn !== null && source.expiresOn < today(change)) return 'Lot expired';
    if (movement.kind === 'SHIP' || movement.isCarried) return undefined;
    const isOpen = (movement.kind === 'PICK' ? source.allocatable : source.feedsRefills) === 1;
    const isExcluded = excludedIds.some((id) => source.path.includes(id));
    return isOpen && !isExcluded && source.siteId === sites.get(movement.toId) ? undefined : 'Location closed';
  }
  for (const movement of planned.filter(({ kind }) => kind !== 'TRANSFER')) {
    const reason = objectionTo(movement);
    if (reason) await release(change, movement, reason);
  }
}

async function recheck(change: Change, balances: BalanceRow[]): Promise<Movement[]> {
  const itemIds = balances.map(({ itemId }) => itemId);
  for (const followUp of [stockFreed, refillMayBeDue]) followUp.note(change, itemIds);
  const reserved = balances.filter((balance) => balance.reserved > 0);
  const ids = new Set(reserved.map(({ id }) => id));
  const nearby = await openFrom(
    change,
    'PLANNED',
    reserved.map(({ locationId }) => locationId),
  );
  const planned = nearby.filter((movement) => ids.has(balanceId(atSource(movement))));
  await releaseUnfit(change, planned);
  return planned;
}

export async function recheckLots(change: Change, lotIds: string[]): Promise<void> {
  for (const batch of batches(lotIds)) {
    await recheck(change, await balancesOf(change).where('balances.lotId', 'in', batch).execute());
  }
}

export async function recheckLocations(change: Change, locationIds: string[]): Promise<void> {
  for (const id of locationIds) {
    const location = change.db.selectFrom('locations').select('path').where('id', '=', id);
    const { path } = await location.executeTakeFirstOrThrow();
    const planned = await recheck(change, await balancesOf(change).where(isWithin('locations.path', path)).execute());
    // The picks that stay are at another place on the walk.
    planChanged.note(
      change,
      planned.flatMap(({ kind, documentId }) => (kind === 'SHIP' ? [] : (documentId ?? []))),
    );
  }
}
