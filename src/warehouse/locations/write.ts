import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  getEntity,
  getEntityByKey,
  newId,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { contentsChanged } from '../shared/follow-ups.js';
import { metresInput, siteIdFor } from '../sites/sites.js';
import { balancesOf } from '../stock/balances.js';
import { positionOf, post } from '../stock/post.js';
import { MAX_CAPACITY, requireRoom } from './capacity.js';
import { type Location, locationKind, locationRole, locations, STAGING_CODE } from './locations.js';
import { requireNothingPlanned, requireReachable, requireSite } from './site-bounds.js';
import { containerInput, findLocation, getContainer, ssccInput } from './sscc.js';
import { isWithin, type Placement, placementOf, readPlacement, replace } from './tree.js';
import { checkSscc } from './unique-sscc.js';

const optionalFields = {
  parent: codeInput.nullish().describe('The code of the location that holds it.'),
  name: textInput(200).nullish(),
  kind: unchangedIfNull(locationKind).describe('Default: BIN, or STAGING for the code `STAGING`.'),
  walkOrder: z
    .int32()
    .min(0)
    .nullish()
    .describe("Lower is reached sooner. Default: the nearest ancestor's. Ties go by code."),
  capacity: z
    .int()
    .min(0)
    .max(MAX_CAPACITY)
    .nullish()
    .describe('How many containers may stand in it. Default: any number.'),
  sscc: unchangedIfNull(ssccInput).describe('For a CONTAINER. Once given, it cannot be changed.'),
  x: metresInput.nullish().describe('With `y`, where one stands to reach it, in metres.'),
  y: metresInput.nullish(),
  role: unchangedIfNull(locationRole).describe('Default: PICK_FACE.'),
  pickable: unchangedIfNull(z.boolean()).describe('False is short for the role RESERVE, and true for PICK_FACE.'),
};

export const createLocationInput = z
  .object({
    code: codeInput,
    site: codeInput.nullish().describe("The site's code. Default: its parent's site, or else the first."),
    ...optionalFields,
    ...createFields,
  })
  .meta({ title: 'CreateLocationInput' });
export const updateLocationInput = z
  .object({ ...updateFields, code: unchangedIfNull(codeInput), ...optionalFields })
  .meta({ title: 'UpdateLocationInput' });
export const moveContainerInput = z
  .object({ container: containerInput, to: codeInput })
  .meta({ title: 'MoveContainerInput' });

/**
 * STAGING must never be allocatable. Otherwise the picked goods of a cancelled order could be reserved there, and go
 * out twice.
 */
function checkStaging(code: string, kind: Location['kind']): void {
  if (code === STAGING_CODE && kind !== 'STAGING') {
    throw new WaybillError('BAD_USER_INPUT', `The location "${STAGING_CODE}" must be of the kind STAGING.`);
  }
}

function refuseCarrier(kind: Location['kind']): void {
  if (kind !== 'CARRIER') return;
  throw new WaybillError('BAD_USER_INPUT', 'A CARRIER is made by taking goods, and cannot be created or changed.');
}

function roleFrom(
  { role, pickable }: Partial<Pick<Location, 'role' | 'pickable'>>,
  before: Location['role'],
): Location['role'] {
  if (pickable === undefined || pickable === ((role ?? before) === 'PICK_FACE')) return role ?? before;
  if (role) throw new WaybillError('BAD_USER_INPUT', `The role ${role} contradicts \`pickable: ${pickable}\`.`);
  return pickable ? 'PICK_FACE' : 'RESERVE';
}

function checkPoint({ x, y }: Pick<Location, 'x' | 'y'>): void {
  if ((x === null) !== (y === null)) throw new WaybillError('BAD_USER_INPUT', 'Give both `x` and `y`, or neither.');
}

export async function createLocation(change: Change, input: z.output<typeof createLocationInput>): Promise<Location> {
  const {
    code,
    name = null,
    walkOrder = null,
    x = null,
    y = null,
    capacity = null,
    sscc = null,
    kind = code === STAGING_CODE ? 'STAGING' : 'BIN',
  } = input;
  checkStaging(code, kind);
  refuseCarrier(kind);
  checkPoint({ x, y });
  const id = newId();
  const own = { code, name, kind, walkOrder, x, y, capacity, sscc, role: roleFrom(input, 'PICK_FACE') };
  await checkSscc(change, { ...own, id });
  const parent = input.parent == null ? undefined : await getEntityByKey(change, locations, input.parent);
  const parentId = parent?.id ?? null;
  const siteId = parent && input.site == null ? parent.siteId : await siteIdFor(change, input.site);
  if (parent) await requireSite(change, parent, siteId);
  if (kind === 'CONTAINER') await requireRoom(change, parentId);
  const placement = placementOf({ ...own, id, siteId }, await readPlacement(change, parentId));
  return await createEntity(change, locations, { ...own, parentId, ...placement }, { input, id });
}

/**
 * The stock stays in the container, so no balance changes. Ledger entries with a quantity of zero record the move in
 * each lot's history.
 */
async function recordCarrying(change: Change, { path }: Placement, reason: string): Promise<void> {
  const carried = await balancesOf(change).where(isWithin('locations.path', path)).execute();
  await post(
    change,
    carried.map((balance) => ({ ...positionOf(balance), kind: 'CARRY', reason })),
  );
}

export async function updateLocation(change: Change, input: z.output<typeof updateLocationInput>): Promise<Location> {
  const before = await getEntity(change, locations, input.id);
  const { id, code = before.code, kind = before.kind, walkOrder = before.walkOrder, name } = input;
  checkStaging(code, kind);
  for (const each of [before.kind, kind]) refuseCarrier(each);
  const { x = before.x, y = before.y, sscc = before.sscc, capacity } = input;
  checkPoint({ x, y });
  const own = { code, kind, walkOrder, x, y, role: roleFrom(input, before.role) };
  if (before.sscc !== null && sscc !== before.sscc) {
    throw new WaybillError('CONFLICT', `"${before.code}" has the SSCC ${before.sscc}, which cannot be changed.`);
  }
  await checkSscc(change, { id, code, kind, sscc });
  const named = input.parent == null ? undefined : await getEntityByKey(change, locations, input.parent);
  const parentId = input.parent === undefined ? before.parentId : (named?.id ?? null);
  if (named)
    await (kind === 'CONTAINER'
      ? requireReachable(change, before.siteId, named)
      : requireSite(change, named, before.siteId));
  const parent = await readPlacement(change, parentId);
  if (parent?.path.includes(id))
    throw new WaybillError('BAD_USER_INPUT', `"${before.code}" cannot be put inside itself.`);
  if (kind === 'CONTAINER' && (parentId !== before.parentId || kind !== before.kind))
    await requireRoom(change, parentId);
  const placement = placementOf({ ...own, id, siteId: before.siteId }, parent);
  await replace(change, id, placement);

  const isMove = kind === 'CONTAINER' && parentId !== before.parentId;
  const after = await updateEntity(
    change,
    locations,
    before,
    { ...own, name, parentId, capacity, sscc },
    { input, action: isMove ? 'Move' : 'Update' },
  );
  if (isMove) await recordCarrying(change, placement, `${code} moved to ${input.parent ?? 'the top level'}`);
  if (after.siteId !== before.siteId) await requireNothingPlanned(change, code, placement.path);
  contentsChanged.note(change, before.parentId ? [id, before.parentId] : [id]);
  return after;
}

export async function moveContainer(
  change: Change,
  { container, to }: z.output<typeof moveContainerInput>,
): Promise<Location> {
  const { id } = await getContainer(change, container);
  return await updateLocation(change, { id, parent: (await findLocation(change, to))?.code ?? to });
}
