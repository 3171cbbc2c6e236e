import {
  ApplicationFailure,
  CancellationScope,
  condition,
  defineSignal,
  isCancellation,
  patched,
  setHandler,
} from '@temporalio/workflow';
import type { Schema } from '../../sdk/client/index.js';
import {
  continueAsNewIfLong,
  offerWork,
  type Person,
  setTriggers,
  type Trigger,
  type WaybillEvent,
} from '../../sdk/workflow/index.js';
import type { Count } from '../activities/counts.js';
import { countInOneRun } from '../legacy/counting.js';
import { changeTrigger, followChanges } from '../shared/offer-changes.js';
import { warehouse } from '../shared/warehouse.js';
import { approveCount } from './approve-count.js';
import { countLocation, type Progress } from './count-location.js';

type CountEvent = WaybillEvent<Schema.StockCount>;

/** The events after which the count needs another person, or none. */
const TURNS: Trigger[] = [
  { event: 'StockCountCancel', kind: 'INTERMEDIATE' },
  { event: 'StockCountComplete', kind: 'INTERMEDIATE' },
  { event: 'StockCountSubmit', kind: 'INTERMEDIATE' },
  { event: 'StockCountRecount', kind: 'INTERMEDIATE', filter: 'before.awaitsApproval' },
];
const CHANGED = changeTrigger('StockCountUpdate', 'priority');

function offerFor({ location, locationDetails, priority, awaitsApproval }: Count): Promise<Person> {
  const site = locationDetails.site.id;
  if (!awaitsApproval) {
    const title = { en: `Count ${location}`, de: `${location} zählen` };
    return offerWork({ key: 'count', role: 'counter', site, title, priority });
  }
  const title = { en: `Approve the count of ${location}`, de: `Zählung von ${location} freigeben` };
  return offerWork({ key: 'approval', role: 'supervisor', site, title, priority });
}

/**
 * A blind count of one location, and its approval if it differs by much. The flow does whatever the count's state in the
 * warehouse calls for, so each of its steps may also be done through the API. `carried` is an earlier run's progress.
 */
export async function Counting_StockCountCreate(event: CountEvent, carried?: Progress): Promise<void> {
  if (!patched('recorded-counts')) return await countInOneRun(event);
  let signalledVersion = 0;
  let isClosed = false;
  let turn: { version: number; scope: CancellationScope } | undefined;
  for (const trigger of TURNS) {
    setHandler(defineSignal<[CountEvent]>(trigger.event), ({ after }) => {
      signalledVersion = Math.max(signalledVersion, after!.version);
      isClosed ||= after!.status !== 'OPEN';
      if (turn && signalledVersion > turn.version) turn.scope.cancel();
    });
  }

  for (let progress = carried; ;) {
    const count = await warehouse.readCount(event.entityId);
    if (count?.status !== 'OPEN' || count.isArea) break;
    if (count.version < signalledVersion) continue;
    const person = await offerFor(count);
    const scope = new CancellationScope();
    turn = { version: count.version, scope };
    followChanges(person, CHANGED, ({ priority }: Schema.StockCount) => ({ priority }));
    try {
      await scope.run(() =>
        count.awaitsApproval
          ? approveCount(person, count)
          : countLocation(person, count, progress, (now) => continueAsNewIfLong(event, now)),
      );
    } catch (error) {
      if (!isCancellation(error) || signalledVersion <= count.version) throw error;
    }
    progress = undefined;
    await person.finish();
  }
  // A signal that arrived while the run was closing would fail its workflow task, so the last one is waited for.
  if (turn) await condition(() => isClosed, '30s');
}
setTriggers(Counting_StockCountCreate, [{ event: 'StockCountCreate', kind: 'START' }, ...TURNS, CHANGED]);

/** Orders the cycle counts that are due, and gives their locations. It is meant to be started by a schedule. */
export async function CycleCounting(options: Schema.CreateCycleCountsInput = {}): Promise<string[]> {
  const ordered = await warehouse.orderCycleCounts(options);
  if ('refusal' in ordered) throw ApplicationFailure.nonRetryable(ordered.refusal);
  return ordered;
}
