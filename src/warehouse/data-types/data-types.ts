import { z } from 'zod';
import {
  anyTables,
  type Change,
  codeInput,
  compileSchema,
  createEntity,
  dataPathInput,
  defineEntity,
  enforceRules,
  entityView,
  type EntityView,
  enumField,
  flagField,
  getEntity,
  jsonInput,
  listInput,
  MAX_DATA_BYTES,
  textField,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { entityNamed, entityType } from '../entity-types.js';

const ROWS_PER_READ = 500;

export interface DataType extends EntityView {
  name: string;
  entity: string;
  description: string | null;
  schema: unknown;
  unique: string[];
  isDefault: boolean;
}

function rowsOf(change: Change, type: DataType) {
  return anyTables(change)
    .selectFrom<string>(entityNamed(type.entity).table)
    .select(['id', 'data'])
    .where('tenantId', '=', change.caller.tenantId)
    .where('dataType', '=', type.name)
    .where('deletedAt', 'is', null)
    .$castTo<{ id: string; data: string | null }>();
}

async function checkOnlyDefault(
  { db, caller }: Change,
  { id = '', entity }: { id?: string; entity: string },
): Promise<void> {
  const other = await db
    .selectFrom('dataTypes')
    .select('name')
    .where((type) => type.and({ tenantId: caller.tenantId, entity, isDefault: 1, deletedAt: null }))
    .where('id', '!=', id)
    .executeTakeFirst();
  if (other) throw new WaybillError('CONFLICT', `"${other.name}" is the default data type for ${entity} already.`);
}

export const dataTypes = defineEntity({
  name: 'DataType',
  label: 'data type',
  table: 'dataTypes',
  naturalKey: 'name',
  source: (db) => db.selectFrom('dataTypes').selectAll(),
  fields: { name: textField, entity: enumField(entityType), isDefault: flagField },
  searched: ['name', 'description'],
  views: (rows): DataType[] =>
    rows.map(({ name, entity, description, ...row }) => ({
      ...entityView(row),
      name,
      entity,
      description,
      schema: JSON.parse(row.schema),
      unique: JSON.parse(row.uniquePaths),
      isDefault: row.isDefault === 1,
    })),
  async beforeDelete(change, type) {
    if (await rowsOf(change, type).limit(1).executeTakeFirst()) {
      throw new WaybillError('CONFLICT', `The data type "${type.name}" cannot be deleted: it is in use.`);
    }
  },
  async beforeRestore(change, type) {
    if (type.isDefault) await checkOnlyDefault(change, type);
  },
});

const schemaInput = jsonInput
  .refine((schema) => typeof schema === 'object' && schema !== null && !Array.isArray(schema), 'must be a JSON object')
  .meta({ title: 'JSON', description: 'JSON Schema, in the 2020-12 dialect.' })
  .transform((schema) => JSON.stringify(schema))
  .refine((text) => Buffer.byteLength(text) <= MAX_DATA_BYTES, `may take at most ${MAX_DATA_BYTES} bytes`);
const optionalFields = {
  description: textInput(1000).nullish(),
  unique: unchangedIfNull(
    listInput(dataPathInput, 10).transform((paths) => JSON.stringify([...new Set(paths)])),
  ).describe('JSON Pointers to values that no two entities of this type may share.'),
  isDefault: unchangedIfNull(z.boolean()).describe('Applies to data that is given without a `dataType`.'),
};

export const createDataTypeInput = z
  .object({ name: codeInput, entity: entityType, schema: schemaInput, ...optionalFields })
  .meta({ title: 'CreateDataTypeInput' });
export const updateDataTypeInput = z
  .object({
    id: updateFields.id,
    version: updateFields.version,
    schema: unchangedIfNull(schemaInput),
    ...optionalFields,
  })
  .meta({ title: 'UpdateDataTypeInput' });

export async function createDataType(change: Change, input: z.output<typeof createDataTypeInput>): Promise<DataType> {
  const { name, entity, schema, description = null, unique: uniquePaths = '[]', isDefault = false } = input;
  compileSchema(schema);
  if (isDefault) await checkOnlyDefault(change, input);
  return await createEntity(change, dataTypes, {
    name,
    entity,
    schema,
    description,
    uniquePaths,
    isDefault: Number(isDefault),
  });
}

/** Checks every entity of the type again, and records its unique values afresh. */
async function enforceOnAll(change: Change, type: DataType): Promise<void> {
  const rules = { ...type, schema: JSON.stringify(type.schema), uniquePaths: JSON.stringify(type.unique) };
  compileSchema(rules.schema);
  await change.db.deleteFrom('uniqueValues').where('dataTypeId', '=', type.id).execute();
  for (let lastId: string | undefined = ''; lastId !== undefined;) {
    const rows: { id: string; data: string | null }[] = await rowsOf(change, type)
      .where('id', '>', lastId)
      .orderBy('id')
      .limit(ROWS_PER_READ)
      .execute();
    for (const { id, data } of rows) {
      await enforceRules(change, rules, id, JSON.parse(data ?? 'null')).catch((error: unknown) => {
        if (!(error instanceof WaybillError)) throw error;
        throw new WaybillError('CONFLICT', `The ${type.entity} ${id} would break the new rules. ${error.message}`, {
          entityId: id,
        });
      });
    }
    lastId = rows.at(-1)?.id;
  }
}

export async function updateDataType(change: Change, input: z.output<typeof updateDataTypeInput>): Promise<DataType> {
  const before = await getEntity(change, dataTypes, input.id);
  const { schema, description, unique: uniquePaths, isDefault = before.isDefault } = input;
  if (isDefault) await checkOnlyDefault(change, before);
  const after = await updateEntity(
    change,
    dataTypes,
    before,
    { schema, description, uniquePaths, isDefault: Number(isDefault) },
    { input },
  );
  if (schema ?? uniquePaths) await enforceOnAll(change, after);
  return after;
}
