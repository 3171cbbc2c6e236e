// An import may change an item's unit, which any subject can forbid.
import '../subjects.js';

export { importFile, type ImportProgress, type ImportReport, type ImportRequest } from './import-file.js';
export { MAX_IMPORT_BYTES } from './limits.js';
export { importOptions, tableInput } from './options.js';
export { deleteMapping, listMappings, type SavedMapping } from './saved-mappings.js';
