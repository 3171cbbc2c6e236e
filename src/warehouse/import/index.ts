export {
  importFile,
  importOptions,
  type ImportProgress,
  type ImportReport,
  type ImportRequest,
} from './import-file.js';
export { MAX_IMPORT_BYTES } from './limits.js';
export { tableInput } from './tables.js';
