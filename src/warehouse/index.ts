export * from './subjects.js';
// Attachments and data types apply to the entities of every subject, so they build on the list and are not in it.
export * from './attachments/attachments.js';
export * from './attachments/write.js';
export * from './data-types/data-types.js';
export { entityType } from './entity-types.js';
export { byId, type Mutation, type Operation, withInput } from './shared/api-operations.js';
export {
  type ApiType,
  type ComputedFields,
  type Field,
  type Loader,
  type ObjectType,
  userType,
} from './shared/api-types.js';
export * from './shared/quantity.js';
export { registeredSubjects } from './shared/registry.js';
