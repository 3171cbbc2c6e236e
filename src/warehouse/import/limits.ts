// On its own, so that the command can refuse a file without loading the warehouse.
export const MAX_IMPORT_BYTES = 32 * 1024 * 1024;
