export { createFields, enforceRules, updateFields } from './custom-data.js';
export { dataPathInput } from './data-paths.js';
export * from './entity.js';
export * from './fields.js';
export { MAX_DATA_BYTES } from './json-patch.js';
export { compileSchema } from './json-schema.js';
export * from './listing.js';
export * from './page.js';
export * from './write.js';
