import type { AccessTables } from './migrations/access.js';
import type { EntityTables } from './migrations/entities.js';
import type { LoadTables } from './migrations/load.js';
import type { OutboxTables } from './migrations/outbox.js';
import type { StockTables } from './migrations/stock.js';
import type { WarehouseTables } from './migrations/warehouse.js';

/** The row type of every table. Each domain adds its own from its folder, with `declare module`. */
export interface Tables extends EntityTables, AccessTables, WarehouseTables, StockTables, OutboxTables, LoadTables {
  migrations: { name: string; appliedAt: string };
}
