import { z } from 'zod';
import { WaybillError } from '../errors.js';
import { sha256 } from '../hash.js';
import { canonicalJson, checkStorable, codeInput, idInput, jsonInput } from '../input.js';
import type { Change } from '../scope.js';
import { valueAt } from './data-paths.js';
import type { EntityView } from './entity.js';
import { applyPatch, checkDataSize, patchInput } from './json-patch.js';
import { schemaProblem } from './json-schema.js';

/** The fields that every entity's create input has. */
export const createFields = {
  dataType: codeInput.nullish().describe("The data type that `data` must fit. Default: the entity's default, if any."),
  data: jsonInput.optional(),
};

/** The fields that every entity's update input has. */
export const updateFields = {
  id: idInput,
  version: z.int().nullish().describe('If given, the update is a CONFLICT unless this is still the version.'),
  dataType: codeInput.nullish(),
  data: jsonInput.optional().describe('Replaces the custom data.'),
  dataPatch: patchInput.nullish().describe('A JSON Patch (RFC 6902) to apply to the custom data.'),
};

export type DataInput = Partial<Omit<z.output<z.ZodObject<typeof updateFields>>, 'id'>>;

export interface DataRules {
  id: string;
  name: string;
  schema: string;
  uniquePaths: string;
}

async function findRules(change: Change, entity: string, name: string | null): Promise<DataRules | undefined> {
  const types = change.db
    .selectFrom('dataTypes')
    .select(['id', 'name', 'entity', 'schema', 'uniquePaths'])
    .where('tenantId', '=', change.caller.tenantId)
    .where('deletedAt', 'is', null);
  if (name === null) return await types.where('entity', '=', entity).where('isDefault', '=', 1).executeTakeFirst();
  const type = await types.where('name', '=', name).executeTakeFirst();
  if (!type) throw new WaybillError('NOT_FOUND', `There is no data type "${name}".`);
  if (type.entity !== entity) {
    throw new WaybillError('BAD_USER_INPUT', `The data type "${name}" is for ${type.entity}, not ${entity}.`);
  }
  return type;
}

export function valueHashOf(value: unknown): string {
  return sha256(canonicalJson(value));
}

/** Checks one row's data, and records its unique values. */
export async function enforceRules(change: Change, rules: DataRules, entityId: string, data: unknown): Promise<void> {
  const problem = schemaProblem(rules.schema, data ?? {});
  if (problem) throw new WaybillError('BAD_USER_INPUT', `The data does not fit the type "${rules.name}": ${problem}.`);
  for (const path of JSON.parse(rules.uniquePaths) as string[]) {
    const value = valueAt(data, path);
    if (value == null) continue;
    const { numInsertedOrUpdatedRows } = await change.db
      .insertInto('uniqueValues')
      .values({ dataTypeId: rules.id, path, valueHash: valueHashOf(value), entityId })
      .onConflict((conflict) => conflict.doNothing())
      .executeTakeFirstOrThrow();
    if (!numInsertedOrUpdatedRows) {
      const rule = `data${path} must be unique in the type "${rules.name}"`;
      throw new WaybillError('CONFLICT', `${rule}, and ${JSON.stringify(value)} is taken.`);
    }
  }
}

export async function releaseUniqueValues(change: Change, entityId: string): Promise<void> {
  await change.db.deleteFrom('uniqueValues').where('entityId', '=', entityId).execute();
}

/** Applies an input's custom data to a row, and returns the two columns to store. */
export async function applyCustomData(
  change: Change,
  entity: string,
  before: Pick<EntityView, 'id' | 'dataType' | 'data'>,
  input: DataInput,
): Promise<{ dataType: string | null; data: string | null }> {
  if (input.data !== undefined && input.dataPatch) {
    throw new WaybillError('BAD_USER_INPUT', 'Give data or dataPatch, not both.');
  }
  let data = input.data === undefined ? before.data : input.data;
  if (input.dataPatch) data = applyPatch(data ?? {}, input.dataPatch);
  checkStorable(data);
  checkDataSize(data);
  const name = input.dataType === undefined ? before.dataType : input.dataType;
  // The default data type applies only when data is given. Rows that Waybill creates by itself have no data, and must
  // not be refused.
  const rules = name === null && data == null ? undefined : await findRules(change, entity, name);
  if (before.dataType) await releaseUniqueValues(change, before.id);
  if (rules) await enforceRules(change, rules, before.id, data);
  return { dataType: rules?.name ?? null, data: data == null ? null : JSON.stringify(data) };
}
