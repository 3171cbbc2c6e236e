// The database remembers whose runs each work list shows. Another engine knows none of them, and would take them all for ended.
import type { Logger } from 'pino';
import { findTenant, FIRST_NAMESPACE, systemCaller } from '../access/index.js';
import type { Database } from '../database/index.js';
import { type FoundNamespace, NamespaceSetupError } from '../temporal/index.js';
import { requestRebuild } from './rebuild.js';

export interface BindingOptions {
  database: Database;
  log: Logger;
  /** Such as `Temporal at temporal:7233`. */
  engine: string;
  /** The operator has said that the site moves to this engine, whatever is left behind. */
  isAdopted: boolean;
}

/** Refuses a namespace other than the remembered one while work is open. Otherwise it becomes the remembered one. */
export async function bindToEngine(
  { database, log, engine, isAdopted }: BindingOptions,
  owner: { namespace: string },
  found: FoundNamespace,
): Promise<void> {
  const tenant = await findTenant(database, owner.namespace);
  if (!tenant) return;
  const tenantId = tenant.id;
  await database.change(systemCaller(tenant), async (change) => {
    const { db } = change;
    const known = await db.selectFrom('workLists').selectAll().where('tenantId', '=', tenantId).executeTakeFirst();
    const isAnother = known?.namespaceId != null && known.namespaceId !== found.id;
    const move =
      `This database belongs to the namespace "${known?.namespace}" of ${known?.engine}, but was started with ` +
      (known?.namespace === found.name && known.engine === engine
        ? 'another engine in the same place'
        : `the namespace "${found.name}" of ${engine}`);
    // The first tenant stands for the site, since its refusal is what ends a start.
    const open = db.selectFrom('work').select('sequence').where('state', '=', 'OPEN').limit(1);
    const atStake = tenant.namespace === FIRST_NAMESPACE ? open : open.where('tenantId', '=', tenantId);
    if (isAnother && !isAdopted && (await atStake.executeTakeFirst())) {
      throw new NamespaceSetupError(
        `${move}, which does not have its open work. Start as before, or give --adopt-engine to go on without that work.`,
      );
    }
    if (found.id === undefined || (known?.namespaceId === found.id && known.engine === engine)) return;
    const values = { engine, namespace: found.name, namespaceId: found.id };
    await db
      .insertInto('workLists')
      .values({ tenantId, ...values })
      .onConflict((conflict) => conflict.column('tenantId').doUpdateSet(values))
      .execute();
    if (!isAnother) return;
    await requestRebuild(change);
    change.afterCommit(() =>
      log.warn(`${move}. It now belongs to that one. Workflows that were open in the other do not go on.`),
    );
  });
}
