// This has a file of its own, so that the command can refuse a large file without loading the warehouse's code.
export const MAX_IMPORT_BYTES = 32 * 1024 * 1024;
