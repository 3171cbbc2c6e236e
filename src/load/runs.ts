import { randomBytes } from 'node:crypto';
import { type Database, newId, notFound, type Queries, sha256, timeFromNow, WaybillError } from '../database/index.js';
import type { LoadRun, Plan, Sample, Tally } from './model.js';
import { type LoadTables, loadTables } from './tables.js';

export type RunRow = LoadTables['loadRuns'];

/** Notified when a run is started. */
export const LOAD_CHANNEL = 'load';
const KEPT_RUNS = 10;
const LEASE_MS = 15_000;

export function runView(row: RunRow): LoadRun {
  const { id, startedAt, startedBy, problem } = row;
  const plan = JSON.parse(row.plan) as Plan;
  const wasStopped = row.stoppedAt !== null;
  const isPlacing = row.started < (wasStopped ? row.accepted : plan.count);
  const state = row.endedAt ? 'ENDED' : row.tally ? 'SHRINKING' : isPlacing ? 'PLACING' : 'FINISHING';
  const samples = JSON.parse(row.samples) as Sample[];
  const tally = JSON.parse(row.tally ?? 'null') as Tally | null;
  return { id, plan, state, startedAt, startedBy, wasStopped, samples, tally, problem };
}

function selectRuns(queries: Queries) {
  return loadTables(queries).selectFrom('loadRuns').selectAll();
}

function openRun(queries: Queries): Promise<RunRow | undefined> {
  return selectRuns(queries).where('endedAt', 'is', null).executeTakeFirst();
}

export async function hasLoadRuns(queries: Queries): Promise<boolean> {
  return (await loadTables(queries).selectFrom('loadRuns').select('id').limit(1).executeTakeFirst()) !== undefined;
}

export async function listLoadRuns(queries: Queries): Promise<LoadRun[]> {
  const rows = await selectRuns(queries).orderBy('id', 'desc').execute();
  // The open run comes first, even if the clock has been set back.
  return [...rows.filter(({ endedAt }) => !endedAt), ...rows.filter(({ endedAt }) => endedAt)].map(runView);
}

export async function readRunRow(queries: Queries, id: string): Promise<RunRow> {
  const row = await selectRuns(queries).where('id', '=', id).executeTakeFirst();
  if (!row) throw notFound('load run', id);
  return row;
}

export function startLoadRun(database: Database, plan: Plan, startedBy: string): Promise<LoadRun> {
  return database.transaction(async (transaction) => {
    const db = loadTables(transaction);
    await transaction.lock('load');
    if (await openRun(transaction)) {
      throw new WaybillError('CONFLICT', 'Another scenario is running. Stop it, or wait for its end.');
    }
    const kept = db
      .selectFrom('loadRuns')
      .select('id')
      .orderBy('id', 'desc')
      .limit(KEPT_RUNS - 1);
    await db.deleteFrom('loadRuns').where('id', 'not in', kept).execute();
    await db.deleteFrom('loadEffects').execute();
    const progress = { accepted: 0, started: 0, samples: '[]' };
    const row = await db
      .insertInto('loadRuns')
      .values({ id: newId(), plan: JSON.stringify(plan), startedAt: timeFromNow(), startedBy, ...progress })
      .returningAll()
      .executeTakeFirstOrThrow();
    transaction.notify(LOAD_CHANNEL, row.id);
    return runView(row);
  });
}

/** No more orders are accepted. Those that have been are still owed, so the run ends once they are done. */
export function stopLoadRun(database: Database, id: string): Promise<LoadRun> {
  return database.transaction(async (transaction) => {
    await loadTables(transaction)
      .updateTable('loadRuns')
      .set({ stoppedAt: timeFromNow() })
      .where((row) => row.and({ id, stoppedAt: null, endedAt: null }))
      .execute();
    return runView(await readRunRow(transaction, id));
  });
}

/** One process's right to drive a run. Its workers show `secret` to the services. */
export class Lease {
  readonly secret = randomBytes(24).toString('base64url');

  private constructor(
    private readonly database: Database,
    readonly runId: string,
  ) {}

  /** Takes the open run, if there is one that nobody is driving or, with `force`, whoever is. */
  static async take(database: Database, force: boolean): Promise<Lease | undefined> {
    const run = await openRun(database);
    if (!run || (!force && run.leaseEndsAt && run.leaseEndsAt > timeFromNow())) return undefined;
    const lease = new Lease(database, run.id);
    return (await lease.#write(run.leaseHash, {})) && lease;
  }

  /** Changes the run and renews the lease. Undefined when another process has taken over. */
  write(changes: Partial<RunRow>): Promise<RunRow | undefined> {
    return this.#write(sha256(this.secret), changes);
  }

  /** Commits the run to placing the orders up to number `accepted`, unless it has been stopped. */
  accept(accepted: number): Promise<RunRow | undefined> {
    return this.#write(sha256(this.secret), { accepted }, { stoppedAt: null });
  }

  #write(leaseHash: string | null, changes: Partial<RunRow>, match: Partial<RunRow> = {}): Promise<RunRow | undefined> {
    return this.database.transaction((transaction) =>
      loadTables(transaction)
        .updateTable('loadRuns')
        .set({ leaseHash: sha256(this.secret), leaseEndsAt: timeFromNow(LEASE_MS), ...changes })
        .where((row) => row.and({ id: this.runId, leaseHash, ...match }))
        .returningAll()
        .executeTakeFirst(),
    );
  }
}
