import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Gauge, register, Registry } from 'prom-client';
import { FIRST_NAMESPACE } from '../access/index.js';
import { type Database, isDatabaseUnavailable, WaybillError } from '../database/index.js';
import type { Namespaces } from '../temporal/index.js';
import { hasLoadRuns } from '../load/index.js';
import { LOAD_TASK_QUEUE } from '../load/model.js';
import { countUnpublished } from '../events/index.js';
import { backlogMetrics, type Queue } from '../telemetry/backlog.js';
import { workerMetrics } from '../telemetry/worker-metrics.js';

/** Each costs two calls to the engine at every scrape. */
const MAX_QUEUES = 200;

/** What is waiting, read from the database at each scrape. Every process of a site reports the same. */
function backlogs(database: Database, stream: string | undefined): Registry {
  const { db } = database;
  const registry = new Registry();
  function gauge(name: string, help: string, labelNames: string[], read: () => Promise<{ count: number }[]>): void {
    const metric: Gauge = new Gauge({
      name,
      help,
      labelNames,
      registers: [],
      async collect() {
        const rows = await read();
        metric.reset();
        for (const { count, ...labels } of rows) metric.set(labels, count);
      },
    });
    registry.registerMetric(metric);
  }
  const count = db.fn.countAll<number>().as('count');
  const deliveries = (outcome: 'PENDING' | 'FAILED') => () =>
    db
      .selectFrom('tenants')
      .select('namespace')
      .select((eb) =>
        eb
          .selectFrom('eventDeliveries')
          .select(count)
          .whereRef('tenantId', '=', 'tenants.id')
          .where('outcome', '=', outcome)
          .$asScalar()
          .$notNull()
          .as('count'),
      )
      .execute();
  const work = db
    .selectFrom('work')
    .innerJoin('tenants', 'tenants.id', 'work.tenantId')
    .select(['namespace', 'workflowName as workflow', count])
    .where('state', '=', 'OPEN')
    .groupBy(['namespace', 'workflowName']);
  const byWorkflow = ['namespace', 'workflow'];

  gauge('waybill_events_unrouted', 'Events that the router has not taken yet.', [], () =>
    db.selectFrom('outbox').select(count).where('routedAt', 'is', null).execute(),
  );
  gauge('waybill_events_unpublished', 'Events that JetStream has not taken yet.', [], async () => [
    { count: stream ? await countUnpublished(database, stream) : 0 },
  ]);
  gauge('waybill_deliveries_pending', 'Deliveries still to be made.', ['namespace'], deliveries('PENDING'));
  gauge('waybill_dead_letters', 'Deliveries that have failed for good.', ['namespace'], deliveries('FAILED'));
  gauge('waybill_work_open', 'Work on the list.', byWorkflow, () => work.execute());
  gauge('waybill_work_unclaimed', 'Work that nobody has.', byWorkflow, () =>
    work.where('assigneeId', 'is', null).execute(),
  );
  gauge('waybill_work_overdue', 'Work past its due time.', byWorkflow, () =>
    work.where('dueAt', '<', new Date().toISOString()).execute(),
  );
  return registry;
}

/** The queues of the registered workflows and, once a scenario has been run, that of `waybill load`. */
async function registeredQueues(database: Database, namespaces: Namespaces): Promise<Queue[]> {
  const rows = await database.db
    .selectFrom('registrations')
    .innerJoin('tenants', 'tenants.id', 'registrations.tenantId')
    .select(['namespace', 'taskQueue'])
    .distinct()
    .orderBy('namespace')
    .orderBy('taskQueue')
    .limit(MAX_QUEUES)
    .execute();
  if (await hasLoadRuns(database)) {
    rows.push({ namespace: FIRST_NAMESPACE, taskQueue: LOAD_TASK_QUEUE });
  }
  return rows.map((row) => ({
    namespace: namespaces.nameOf(row),
    name: row.taskQueue,
    describe: (request, timeoutMs) => namespaces.unprepared(row).call('describeTaskQueue', request, timeoutMs),
  }));
}

/** Reads all of the process's metrics. `ofEngine` gives the embedded engine's, and `stream` is JetStream's. */
export function metricsReader(
  database: Database,
  namespaces: Namespaces,
  { ofEngine, stream }: { ofEngine?: (() => string) | undefined; stream?: string | undefined },
): () => Promise<string> {
  const stored = backlogs(database, stream);
  const ofNode = new Registry();
  collectDefaultMetrics({ register: ofNode });
  return async () => {
    // During an outage of the database, the other series are needed all the more.
    const unlessDown = (error: unknown): string => {
      if (isDatabaseUnavailable(error)) return '';
      throw error;
    };
    const texts = await Promise.all([
      stored.metrics().catch(unlessDown),
      registeredQueues(database, namespaces).then(backlogMetrics, unlessDown),
      register.metrics(),
      workerMetrics(),
      ofNode.metrics(),
    ]);
    return [...texts, ofEngine?.() ?? ''].join('\n');
  };
}

export async function metricsRoute(server: FastifyInstance, { read }: { read: () => Promise<string> }): Promise<void> {
  server.get('/metrics', async (request, reply) => {
    // The series name every tenant's namespace and workflows.
    if ((await server.authorize(request, 'reader')).namespace !== FIRST_NAMESPACE) {
      throw new WaybillError('FORBIDDEN', 'This needs the role reader in the first tenant.');
    }
    return reply.type(register.contentType).send(await read());
  });
}
