import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Gauge, register, Registry } from 'prom-client';
import { FIRST_NAMESPACE } from '../access/index.js';
import { type Database, WaybillError } from '../database/index.js';

/** What is waiting, read from the database at each scrape. Every process of a site reports the same. */
function backlogs({ db }: Database): Registry {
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

/** Serves `/metrics`. `more` gives further series as text, such as the embedded engine's. */
export async function metricsRoute(server: FastifyInstance, { more }: { more?: () => string }): Promise<void> {
  const own = backlogs(server.services.database);
  collectDefaultMetrics({ register: own });
  server.get('/metrics', async (request, reply) => {
    // The series name every tenant's namespace and workflows.
    if ((await server.authorize(request, 'reader')).namespace !== FIRST_NAMESPACE) {
      throw new WaybillError('FORBIDDEN', 'This needs the role reader in the first tenant.');
    }
    const texts = [await own.metrics(), await register.metrics(), more?.() ?? ''];
    return reply.type(own.contentType).send(texts.join('\n'));
  });
}
