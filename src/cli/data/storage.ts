// The files of a data folder.
export const WAREHOUSE_FILE = 'warehouse.db';
export const ENGINE_FILE = 'engine.db';

export function checkDatabaseUrl(url: string): void {
  if (!/^postgres(ql)?:\/\//.test(url)) throw new Error('--database-url must begin with postgres:// or postgresql://.');
}
