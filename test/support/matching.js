import { Call } from '../../src/engine/call.js';
import { openFoundation } from '../../src/engine/open-foundation.js';
import { Matching } from '../../src/engine/matching/matching.js';

export const QUEUE = { namespace: 1, name: 'picks', type: 2 };

/** Task queues on their own. A task is a number, and so is what a poll gives. */
export function openQueues({ db, start = (id) => ({ item: id.item }) } = {}) {
  const foundation = openFoundation({ db, log: () => {} });
  const matching = new Matching(foundation);
  matching.onStart('test', start);
  foundation.alarms.start();
  const id = (item) => ({ kind: 'test', owner: 1, item });
  const poll = async (fields = {}, call = new Call(Infinity)) =>
    (await matching.poll({ queue: QUEUE, isSticky: false, identity: 'w', workerInstanceKey: '', ...fields }, call))
      ?.item;
  return {
    matching,
    store: foundation.store,
    id,
    poll,
    add: (item, priority, route) => matching.add({ id: id(item), queue: QUEUE, priority, route }),
    /** What a poll gets without waiting. */
    take(fields) {
      const call = new Call(Infinity);
      const item = poll(fields, call);
      call.cancel();
      return item;
    },
    close() {
      matching.close();
      foundation.alarms.stop();
      foundation.store.close();
    },
  };
}
