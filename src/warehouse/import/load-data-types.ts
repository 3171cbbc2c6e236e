import { parseInput } from '../../database/index.js';
import { createDataType, createDataTypeInput, dataTypes, updateDataType } from '../data-types/data-types.js';
import { findNamed, groupsOf, type Load, writeRecord } from './loader.js';
import { quote } from './table/problems.js';

/** Makes each type of custom data, or updates it. */
export async function loadDataTypes(load: Load): Promise<void> {
  const known = await findNamed(load, dataTypes, 'name');
  for (const [row] of groupsOf(load, 'name', ['entity', 'schema', 'description', 'unique', 'is_default'])) {
    const { name, entity, description, schema, unique, is_default: isDefault } = row.values;
    const type = known.get(name!);
    if (type && type.entity !== entity) {
      const message = `The data type ${quote(type.name)} is for ${type.entity}, which cannot change.`;
      load.problems.add({ row: row.row, column: 'entity', message });
    }
    // Its input holds these two as text.
    const stored = type && { ...type, schema: JSON.stringify(type.schema), unique: JSON.stringify(type.unique) };
    await writeRecord(load, row, stored, {
      read: () =>
        parseInput(createDataTypeInput, {
          name,
          entity,
          description,
          schema: JSON.parse(schema!),
          unique: unique && JSON.parse(unique),
          isDefault: isDefault && isDefault === 'yes',
        }),
      create: (input) => createDataType(load.change, input),
      update: (input) => updateDataType(load.change, input),
    });
  }
}
