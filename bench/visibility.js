// What common list and count queries cost among 10,000 runs and among 200,000, in CPU time.
// Usage: npm run build && node bench/visibility.js
import { join } from 'node:path';
import { openFoundation } from '../dist/engine/open-foundation.js';
import { Status, ValueType } from '../dist/engine/protocol/enums.js';
import { jsonPayload } from '../dist/engine/protocol/payloads.js';
import { timestamp } from '../dist/engine/protocol/scalars.js';
import { WORKFLOWS } from '../dist/engine/visibility/kinds.js';
import { readQuery } from '../dist/engine/visibility/query.js';
import { countMatches } from '../dist/engine/visibility/counts.js';
import { listPage } from '../dist/engine/visibility/search.js';
import { Visibility } from '../dist/engine/visibility/visibility.js';
import { scratchFolder } from '../test/support/processes.js';

const SIZES = [10_000, 200_000];
const ROUNDS = 20;
const FIRST_MS = Date.now() - 86_400_000;

const folder = scratchFolder();
const foundation = openFoundation({ db: join(folder.path, 'engine.db') });
const engine = { ...foundation, visibility: new Visibility(foundation) };
const namespace = engine.namespaces.create({ name: 'default', searchAttributes: { Bin: ValueType.KEYWORD } });

function record(key) {
  const status = key % 50 === 0 ? Status.RUNNING : key % 51 === 0 ? Status.FAILED : Status.COMPLETED;
  engine.visibility.recordWorkflow(namespace.key, key, {
    execution: { workflowId: `order-${key}`, runId: `run-${key}` },
    type: { name: `Type${key % 20}` },
    status,
    startTime: timestamp(FIRST_MS + key),
    closeTime: status === Status.RUNNING ? undefined : timestamp(FIRST_MS + key + 5),
    searchAttributes: { indexedFields: { Bin: jsonPayload(`B${Math.floor(key / 100)}`) } },
  });
  if (key % 5000 === 0) engine.store.commit();
}

function cpuMs(work) {
  work();
  const before = process.cpuUsage();
  for (let round = 0; round < ROUNDS; round++) work();
  const { user, system } = process.cpuUsage(before);
  return Number(((user + system) / 1000 / ROUNDS).toFixed(1));
}

const list = (query, nextPageToken) =>
  listPage(engine, readQuery(WORKFLOWS, namespace, query), { pageSize: 100, nextPageToken });
const results = {};
for (const [at, size] of SIZES.entries()) {
  for (let key = SIZES[at - 1] ?? 0; key < size; key++) record(key);
  engine.store.commit();
  const measure = (label, work) => ((results[label] ??= {})[`${size} runs, ms`] = cpuMs(work));
  const filters = ["WorkflowId = 'order-7'", "ExecutionStatus = 'Running'", "ExecutionStatus = 'Failed'"];
  for (const query of ['', ...filters, "WorkflowType = 'Type3'", "Bin = 'B7'", "TaskQueue = 'none'"]) {
    measure(query || 'no filter', () => list(query));
  }
  let token;
  for (let page = 0; page < size / 200; page++) token = list('', token).nextPageToken;
  measure('no filter, the middle page', () => list('', token));
  measure('count by status', () =>
    countMatches(engine, readQuery(WORKFLOWS, namespace, 'GROUP BY ExecutionStatus', 'count')),
  );
}
console.table(results);
engine.store.close();
folder.remove();
