import { codeInput } from '../../../database/index.js';
import {
  createDataType,
  createDataTypeInput,
  type DataType,
  dataTypes,
  entityType,
  updateDataType,
  updateDataTypeInput,
  withInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { enumType } from '../zod-types.js';

const DataTypeType = builder.objectRef<DataType>('DataType').implement({
  description: 'Rules for the custom data of one kind of entity.',
  interfaces: [EntityInterface],
  fields: (t) => ({
    name: t.exposeString('name'),
    entity: t.expose('entity', { type: enumType(entityType) }),
    description: t.exposeString('description', { nullable: true }),
    schema: t.field({ type: 'JSON', resolve: (type) => type.schema }),
    unique: t.exposeStringList('unique'),
    isDefault: t.exposeBoolean('isDefault'),
  }),
});

new EntityOperations(dataTypes, DataTypeType, { list: 'dataTypes', writeAccess: 'admin' })
  .findBy('name', codeInput)
  .mutations({
    createDataType: withInput(createDataTypeInput, createDataType),
    updateDataType: withInput(
      updateDataTypeInput,
      updateDataType,
      'CONFLICT if an entity of the type would break the new rules.',
    ),
  });
