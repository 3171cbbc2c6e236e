// What runs out with time: claims that nobody works on, and the memory of old answers.
import type { Logger } from 'pino';
import { getTenant, systemCaller } from '../access/index.js';
import { type Closable, closeTogether, LOOK_ANYWAY_MS, Loop, msUntil } from '../background/loop.js';
import { type Database, olderThan, timeFromNow } from '../database/index.js';
import { UNCLAIMED, updateWork } from './work-rows.js';

/** Notified by a claim that may go idle sooner than claims would be looked at anyway. */
export const SHORT_CLAIM_CHANNEL = 'shortClaim';
const ROWS_PER_PASS = 50;
const KEEP_ANSWERS_MS = 7 * 86_400_000;

/** Gives the time until the next claim goes idle. */
async function returnIdleClaims(database: Database): Promise<number> {
  const next = await database.db
    .selectFrom('work')
    .select(['tenantId', 'idleAt'])
    .where('idleAt', 'is not', null)
    .orderBy('idleAt')
    .limit(1)
    .executeTakeFirst();
  const waitMs = msUntil(next?.idleAt);
  if (!next || waitMs > 0) return waitMs;
  await database.change(systemCaller(await getTenant(database, next.tenantId)), async (change) => {
    const idle = change.db.selectFrom('work').selectAll().where('idleAt', '<=', timeFromNow());
    for (const work of await idle.where('tenantId', '=', next.tenantId).limit(ROWS_PER_PASS).execute()) {
      // Finished work keeps its holder, who may still send the last answer again.
      await updateWork(change, work, work.state === 'FINISHED' ? { idleAt: null } : UNCLAIMED);
    }
  });
  return 0;
}

async function forgetOldAnswers({ db }: Database): Promise<void> {
  await db.deleteFrom('signalledAnswers').where('answeredAt', '<', olderThan(KEEP_ANSWERS_MS)).execute();
}

export function startWorkExpiry(database: Database, log: Logger): Closable {
  const wakeOn = { database, channel: SHORT_CLAIM_CHANNEL };
  return closeTogether([
    new Loop({ purpose: 'return idle claims', everyMs: LOOK_ANYWAY_MS, log, wakeOn }, () => returnIdleClaims(database)),
    new Loop({ purpose: 'forget old answers', everyMs: 3_600_000, log }, () => forgetOldAnswers(database)),
  ]);
}
