import { createAccess } from './access.js';
import type { Migration } from './columns.js';
import { addContainers } from './containers.js';
import { createCounts } from './counts.js';
import { createDemand } from './demand.js';
import { createEntities } from './entities.js';
import { createImportMappings } from './import-mappings.js';
import { createLoad } from './load.js';
import { createManualStarts } from './manual-starts.js';
import { createOutbox } from './outbox.js';
import { createProjections } from './projections.js';
import { createPutAways } from './put-aways.js';
import { createSites } from './sites.js';
import { createStock } from './stock.js';
import { createWarehouse } from './warehouse.js';
import { createRouting } from './routing.js';
import { addWorkSites } from './work-sites.js';
import { createWork } from './work.js';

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
  projections: createProjections,
  sites: createSites,
  containers: addContainers,
  workSites: addWorkSites,
  counts: createCounts,
  manualStarts: createManualStarts,
  demand: createDemand,
  importMappings: createImportMappings,
  putAways: createPutAways,
};
