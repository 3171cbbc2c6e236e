// Loaded into `waybill start`. It counts the statements that are run on the warehouse's file, and prints the sum at SIGUSR2.
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const Sqlite = createRequire(process.argv[1])('better-sqlite3');
  const statement = Object.getPrototypeOf(new Sqlite(':memory:').prepare('select 1'));
  let count = 0;
  for (const name of ['run', 'get', 'all', 'iterate']) {
    const original = statement[name];
    statement[name] = function (...args) {
      if (this.database.name.endsWith('warehouse.db')) count++;
      return original.apply(this, args);
    };
  }
  process.on('SIGUSR2', () => console.log(`statements ${count}`));
}
