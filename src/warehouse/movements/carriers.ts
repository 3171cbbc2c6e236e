// A carrier is the location of whatever a person has taken and not yet put down. It exists while it holds something,
// and raises none of a location's events, since nobody maintains it.
import { z } from 'zod';
import { type Change, codeInput, newEntityColumns, type Tables, WaybillError } from '../../database/index.js';
import type { Location } from '../locations/locations.js';
import { IS_EMPTY, placementOf, readPlacement, replace } from '../locations/tree.js';
import { carrierReleased, putBackRequested } from '../shared/follow-ups.js';
import { sum, toMicros } from '../shared/quantity.js';
import { balancesOf } from '../stock/balances.js';
import { balanceId } from '../stock/post.js';
import { type Movement, openFrom } from './movements.js';
import { atSource, recordPutBack, releaseAll } from './reservations.js';

export const releaseCarrierInput = z.object({ carrier: codeInput }).meta({ title: 'ReleaseCarrierInput' });

const WORK_ENDED = 'Work ended';

function withCode({ db, caller }: Change, code: string) {
  return db.selectFrom('locations').selectAll().where('tenantId', '=', caller.tenantId).where('code', '=', code);
}

/** The id of the carrier with that code, made at the site if there is none. The person who is booking then holds it. */
export async function takeCarrier(change: Change, code: string, siteId: string): Promise<string> {
  const rows = await withCode(change, code).execute();
  const inUse = rows.find(({ deletedAt }) => deletedAt === null);
  if (inUse && inUse.kind !== 'CARRIER') {
    throw new WaybillError('BAD_USER_INPUT', `"${code}" is of the kind ${inUse.kind}, and not a CARRIER.`);
  }
  if (inUse && inUse.siteId !== siteId) throw new WaybillError('CONFLICT', `The carrier "${code}" is at another site.`);
  const holderId = change.caller.onBehalfOf ?? null;
  const known = inUse ?? rows.find((row) => row.kind === 'CARRIER' && row.siteId === siteId);
  if (known) {
    const values = { holderId, deletedAt: null, deletedBy: null };
    await change.db.updateTable('locations').set(values).where('id', '=', known.id).execute();
    return known.id;
  }
  const own = { ...newEntityColumns(change), code, kind: 'CARRIER', role: 'HOLD', walkOrder: null, siteId } as const;
  const row = { ...own, ...placementOf(own, undefined), holderId };
  await change.db
    .insertInto('locations')
    .values(row as Tables['locations'])
    .execute();
  return row.id;
}

/** As `takeCarrier`, for one that is loaded at a dock. The dock's totals include its goods, but a count there does not. */
export async function carrierAt(change: Change, code: string, place: Location): Promise<string> {
  const id = await takeCarrier(change, code, place.siteId);
  const carrier = change.db.updateTable('locations').set({ parentId: place.id }).where('id', '=', id);
  const own = await carrier.returningAll().executeTakeFirstOrThrow();
  const parent = await readPlacement(change, place.id);
  if (parent!.path.includes(id))
    throw new WaybillError('BAD_USER_INPUT', `"${place.code}" is on the carrier "${code}".`);
  await replace(change, id, placementOf(own, parent));
  return id;
}

export async function removeEmptyCarriers(change: Change, ids: string[]): Promise<void> {
  for (const id of ids) {
    const values = { holderId: null, deletedAt: change.time, deletedBy: change.caller.userId };
    await change.db.updateTable('locations').set(values).where('id', '=', id).where(IS_EMPTY).execute();
  }
}

function findCarrier(change: Change, code: string): Promise<Tables['locations'] | undefined> {
  return withCode(change, code).where('kind', '=', 'CARRIER').where('deletedAt', 'is', null).executeTakeFirst();
}

/** Notes who has the carrier now, if there is one with that code. Null is nobody. */
export async function passCarrier(change: Change, code: string, holderId: string | null): Promise<void> {
  const carrier = await findCarrier(change, code);
  if (carrier) await change.db.updateTable('locations').set({ holderId }).where('id', '=', carrier.id).execute();
}

/** Makes put-back work of everything on a carrier, and returns those movements. An empty carrier has none. */
export async function releaseCarrier(change: Change, input: z.output<typeof releaseCarrierInput>): Promise<Movement[]> {
  const carrier = await findCarrier(change, input.carrier);
  if (!carrier) return [];
  carrierReleased.note(change, [carrier.id]);
  await releaseAll(change, await openFrom(change, 'PLANNED', [carrier.id]), WORK_ENDED);

  // Goods that were moved onto it directly have no movement.
  const known = await openFrom(change, 'REQUESTED', [carrier.id]);
  const held = balancesOf(change).where('balances.locationId', '=', carrier.id);
  for (const source of await held.where('balances.blockReason', 'is', null).execute()) {
    const own = known.filter((movement) => balanceId(atSource(movement)) === source.id);
    const quantity = source.onHand - sum(own.map((movement) => toMicros(movement.quantity)));
    if (quantity > 0) await recordPutBack(change, { source, quantity, documentId: carrier.id, reason: WORK_ENDED });
  }
  const requested = await openFrom(change, 'REQUESTED', [carrier.id]);
  putBackRequested.note(
    change,
    requested.map(({ documentId }) => documentId!),
  );
  return requested;
}
