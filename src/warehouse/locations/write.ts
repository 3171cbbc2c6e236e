import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  findEntities,
  getEntity,
  getEntityByKey,
  newId,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { idByKey } from '../shared/common.js';
import { balancesOf } from '../stock/balances.js';
import { positionOf, post } from '../stock/post.js';
import { type Location, locationKind, locations, STAGING_CODE } from './locations.js';
import { isWithin, type Placement, placementOf, readPlacement, replace } from './tree.js';

const optionalFields = {
  parent: codeInput.nullish().describe('The code of the location that holds it.'),
  name: textInput(200).nullish(),
  kind: unchangedIfNull(locationKind).describe('Default: BIN, or STAGING for the code `STAGING`.'),
  walkOrder: z
    .int32()
    .min(0)
    .nullish()
    .describe("Lower is reached sooner. Default: the nearest ancestor's. Ties go by code."),
  pickable: unchangedIfNull(z.boolean()).describe('False keeps allocation away from it and all below it.'),
};

export const createLocationInput = z
  .object({ code: codeInput, ...optionalFields, ...createFields })
  .meta({ title: 'CreateLocationInput' });
export const updateLocationInput = z
  .object({ ...updateFields, code: unchangedIfNull(codeInput), ...optionalFields })
  .meta({ title: 'UpdateLocationInput' });
export const moveContainerInput = z
  .object({ container: codeInput, to: codeInput })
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

export async function createLocation(change: Change, input: z.output<typeof createLocationInput>): Promise<Location> {
  const { code, name = null, walkOrder = null, kind = code === STAGING_CODE ? 'STAGING' : 'BIN' } = input;
  checkStaging(code, kind);
  const id = newId();
  const own = { code, name, kind, walkOrder, pickable: Number(input.pickable ?? true) };
  const parentId = (await idByKey(change, locations, input.parent)) ?? null;
  const placement = placementOf({ ...own, id }, await readPlacement(change, parentId));
  return await createEntity(change, locations, { ...own, parentId, ...placement }, { input, id });
}

export async function stagingLocation(change: Change): Promise<Location> {
  const [staging] = await findEntities(change, locations, 'code', [STAGING_CODE]);
  return staging ?? (await createLocation(change, { code: STAGING_CODE }));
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
  const own = { code, kind, walkOrder, pickable: Number(input.pickable ?? before.pickable) };
  const parentId =
    input.parent === undefined ? before.parentId : ((await idByKey(change, locations, input.parent)) ?? null);
  const parent = await readPlacement(change, parentId);
  if (parent?.path.includes(id))
    throw new WaybillError('BAD_USER_INPUT', `"${before.code}" cannot be put inside itself.`);
  const placement = placementOf({ ...own, id }, parent);
  await replace(change, id, placement);

  const isMove = kind === 'CONTAINER' && parentId !== before.parentId;
  const after = await updateEntity(
    change,
    locations,
    before,
    { ...own, name, parentId },
    { input, action: isMove ? 'Move' : 'Update' },
  );
  if (isMove) await recordCarrying(change, placement, `${code} moved to ${input.parent ?? 'the top level'}`);
  return after;
}

export async function moveContainer(
  change: Change,
  { container, to }: z.output<typeof moveContainerInput>,
): Promise<Location> {
  const { id, kind } = await getEntityByKey(change, locations, container);
  if (kind !== 'CONTAINER')
    throw new WaybillError('BAD_USER_INPUT', `"${container}" is of the kind ${kind}; only a CONTAINER moves.`);
  return await updateLocation(change, { id, parent: to });
}
