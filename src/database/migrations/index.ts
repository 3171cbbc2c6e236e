import { type AccessTables, createAccess } from './access.js';
import type { Migration } from './columns.js';
import { createEntities, type EntityTables } from './entities.js';
import { createLoad, type LoadTables } from './load.js';
import { createOutbox, type OutboxTables } from './outbox.js';
import { createStock, type StockTables } from './stock.js';
import { createWarehouse, type WarehouseTables } from './warehouse.js';
import { createRouting, type RoutingTables } from './routing.js';
import { createWork, type WorkTables } from './work.js';

export interface Tables
  extends
    RoutingTables,
    WorkTables,
    EntityTables,
    AccessTables,
    WarehouseTables,
    StockTables,
    OutboxTables,
    LoadTables {
  migrations: { name: string; appliedAt: string };
}

/** Applied in this order. Databases record the names, so a released migration is never renamed or edited. */
export const migrations: Record<string, Migration> = {
  entities: createEntities,
  access: createAccess,
  warehouse: createWarehouse,
  stock: createStock,
  outbox: createOutbox,
  routing: createRouting,
  work: createWork,
  load: createLoad,
};
