// The systems that a load order calls. All that they do is write down what they would have done.
import { z } from 'zod';
import { type Database, idInput, parseInput, type Queries, sha256, WaybillError } from '../database/index.js';
import { LIMITS, type Plan } from './model.js';
import { type Order, type Service, type ServiceReply, SERVICES } from './project/protocol.js';
import { loadTables } from './tables.js';

/** `decline` took no money. `flag` follows a `charge` that did. */
export type Effect = Service | 'decline' | 'flag';

const UNDOES: Partial<Record<Service, Effect>> = { refund: 'charge', release: 'reserve' };

const callInput = z.object({
  runId: idInput,
  orderNumber: z.int().min(1).max(LIMITS.count[1]),
  service: z.enum(SERVICES),
  key: idInput,
});

/** Failures are spread evenly, so a plan always has the same ones. */
function paymentOf(orderNumber: number, failurePercent: number): 'taken' | 'declined' | 'flagged' | 'reply lost' {
  const failuresUpTo = (last: number): number => Math.floor((Math.max(last, 0) * failurePercent) / 100);
  const fails = (number: number): boolean => failuresUpTo(number) > failuresUpTo(number - 1);
  if (fails(orderNumber)) return failuresUpTo(orderNumber) % 2 === 1 ? 'declined' : 'flagged';
  return fails(orderNumber - 1) ? 'reply lost' : 'taken';
}

/** Gives the number of calls that there have been with this key. */
async function record(queries: Queries, row: Order & { key: string }, effect: Effect): Promise<number> {
  const { calls } = await loadTables(queries)
    .insertInto('loadEffects')
    .values({ ...row, effect, calls: 1 })
    .onConflict((conflict) =>
      conflict
        .columns(['runId', 'effect', 'orderNumber', 'key'])
        .doUpdateSet((known) => ({ calls: known('loadEffects.calls', '+', 1) })),
    )
    .returning('calls')
    .executeTakeFirstOrThrow();
  return calls;
}

async function hasEffect(queries: Queries, { runId, orderNumber }: Order, effect: Effect): Promise<boolean> {
  const found = loadTables(queries)
    .selectFrom('loadEffects')
    .select('key')
    .where((row) => row.and({ runId, effect, orderNumber }));
  return (await found.executeTakeFirst()) !== undefined;
}

/** Acts once for each key. `secret` is that of the open run's lease. */
export async function callService(database: Database, secret: string, input: unknown): Promise<ServiceReply> {
  const run = await loadTables(database)
    .selectFrom('loadRuns')
    .select(['id', 'plan'])
    .where((row) => row.and({ leaseHash: sha256(secret), endedAt: null }))
    .executeTakeFirst();
  if (!run) throw new WaybillError('UNAUTHENTICATED', 'Only the workers of the running scenario call its services.');
  const { service, ...call } = parseInput(callInput, input);
  if (call.runId !== run.id) return { refusal: 'The scenario of this order has ended.' };

  const undone = UNDOES[service];
  if (undone && !(await hasEffect(database, call, undone))) return {};
  const payment = service === 'charge' && paymentOf(call.orderNumber, (JSON.parse(run.plan) as Plan).failurePercent);
  const calls = await database.transaction(async (transaction) => {
    if (payment === 'flagged') await record(transaction, call, 'flag');
    return await record(transaction, call, payment === 'declined' ? 'decline' : service);
  });
  if (payment === 'declined') return { refusal: 'The card was declined.' };
  if (payment === 'flagged') return { refusal: 'The payment was taken, and then flagged as fraud.' };
  if (payment === 'reply lost' && calls === 1) throw new WaybillError('UNAVAILABLE', 'The payment gateway timed out.');
  return {};
}
