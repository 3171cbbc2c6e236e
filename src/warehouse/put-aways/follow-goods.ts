// Put-away work follows from where goods are. Nobody orders it, and it ends whoever moves the goods.
import { batches, type Change, createEntity, findEntities, type Tables, updateEntity } from '../../database/index.js';
import { carrierUnloaded } from '../shared/follow-ups.js';
import { positionOf, post } from '../stock/post.js';
import { putAways, waitingGoods } from './put-aways.js';

type Place = Pick<Tables['locations'], 'id' | 'kind' | 'role' | 'parentId' | 'path' | 'feedsRefills'>;

/** A place with all that is above it, the outermost first. */
type Chain = Place[];

async function readPlaces({ db }: Change, ids: Iterable<string>): Promise<Place[]> {
  const places = db.selectFrom('locations').select(['id', 'kind', 'role', 'parentId', 'path', 'feedsRefills']);
  const rows: Place[] = [];
  for (const batch of batches([...ids])) rows.push(...(await places.where('id', 'in', batch).execute()));
  return rows;
}

/** The chains of the places, and of every place above one of them. */
async function readChains(change: Change, places: Place[]): Promise<Chain[]> {
  const idsOf = ({ path }: Place): string[] => path.split('/').slice(0, -1);
  const all = await readPlaces(change, new Set(places.flatMap(idsOf)));
  const byId = new Map(all.map((place) => [place.id, place]));
  return all.map((place) => idsOf(place).map((id) => byId.get(id)!));
}

async function hasLoadedCarrier({ db }: Change, placeId: string): Promise<boolean> {
  const carriers = db
    .selectFrom('locations')
    .select('id')
    .where('parentId', '=', placeId)
    .where('kind', '=', 'CARRIER')
    .where('deletedAt', 'is', null);
  return Boolean(await db.selectFrom('balances').select('id').where('locationId', 'in', carriers).executeTakeFirst());
}

/** Whether the chain's last place has goods that wait for someone, or only goods that someone is carrying. */
async function stateOf(change: Change, chain: Chain): Promise<'WAITING' | 'CARRIED' | 'SETTLED'> {
  const { id, kind } = chain.at(-1)!;
  const above = chain.slice(0, -1);
  const isContainer = kind === 'CONTAINER';
  if (isContainer && above.at(-1)?.kind === 'CARRIER') return 'CARRIED';
  const isAtDock = chain.some((place) => place.kind === 'DOCK') && chain.every(({ role }) => role !== 'HOLD');
  if (!isAtDock || above.some((place) => place.kind === 'CONTAINER')) return 'SETTLED';
  if (await waitingGoods(change, { locationId: id, isContainer }).limit(1).executeTakeFirst()) return 'WAITING';
  return !isContainer && (await hasLoadedCarrier(change, id)) ? 'CARRIED' : 'SETTLED';
}

async function openPutAwayAt(change: Change, locationId: string): Promise<string | undefined> {
  const open = change.db
    .selectFrom('putAways')
    .select('id')
    .where('locationId', '=', locationId)
    .where('status', '=', 'OPEN');
  return (await open.executeTakeFirst())?.id;
}

async function raisePutAway(change: Change, locationId: string): Promise<void> {
  if (!(await openPutAwayAt(change, locationId))) await createEntity(change, putAways, { locationId, status: 'OPEN' });
}

/** Raises and completes put-aways for locations whose contents changed. A change to ordinary bins costs one query. */
export async function followGoods(change: Change, locationIds: string[]): Promise<void> {
  const places = await readPlaces(change, locationIds);
  carrierUnloaded.note(
    change,
    places.filter(({ kind }) => kind === 'CARRIER').map(({ id }) => id),
  );
  const concerned = places.filter(
    ({ kind, parentId, feedsRefills }) =>
      kind === 'CONTAINER' || kind === 'DOCK' || (feedsRefills === 0 && parentId !== null),
  );
  for (const chain of await readChains(change, concerned)) {
    const { id } = chain.at(-1)!;
    const state = await stateOf(change, chain);
    if (state === 'WAITING') await raisePutAway(change, id);
    const settledId = state === 'SETTLED' && (await openPutAwayAt(change, id));
    const [settled] = settledId ? await findEntities(change, putAways, 'id', [settledId]) : [];
    if (settled) await updateEntity(change, putAways, settled, { status: 'COMPLETED' }, { action: 'Complete' });
  }
}

/**
 * Deals with what put-back work does not take off a carrier whose work has ended. Its containers become put-away work.
 * Its blocked goods were never bound for a bin, so they are booked at the dock where it was loaded.
 */
export async function clearCarriers(change: Change, ids: string[]): Promise<void> {
  const { db } = change;
  for (const { id, parentId } of await readPlaces(change, ids)) {
    const containers = db
      .selectFrom('locations')
      .select('id')
      .where('parentId', '=', id)
      .where('deletedAt', 'is', null);
    for (const container of await containers.execute()) await raisePutAway(change, container.id);
    if (parentId === null) continue;
    const blocked = db
      .selectFrom('balances')
      .selectAll()
      .where('locationId', '=', id)
      .where('blockReason', 'is not', null);
    const postings = (await blocked.execute()).flatMap(({ onHand, receivedOn, ...balance }) => {
      const entry = { ...positionOf(balance), kind: 'TRANSFER', reason: 'Work ended', receivedOn } as const;
      return [
        { ...entry, quantity: -onHand },
        { ...entry, locationId: parentId, quantity: onHand },
      ];
    });
    await post(change, postings);
  }
}
