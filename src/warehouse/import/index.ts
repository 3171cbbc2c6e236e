// An import may change an item's unit, which any subject can forbid.
import '../subjects.js';

export {
  importFile,
  importOptions,
  type ImportProgress,
  type ImportReport,
  type ImportRequest,
} from './import-file.js';
export { MAX_IMPORT_BYTES } from './limits.js';
export { tableInput } from './tables.js';
