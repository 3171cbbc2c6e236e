// A deleted namespace's data goes in bounded rounds, so that other calls are served meanwhile.
import type { Foundation } from '../foundation.js';
import type { Namespace } from './namespaces.js';

const PURGE_ALARM = 'purge';

export function schedulePurge({ alarms, clock }: Foundation, namespace: Namespace, delayMs: number): void {
  alarms.set(PURGE_ALARM, namespace.key, clock.nowMs() + delayMs);
}

export function watchNamespacePurges(foundation: Foundation): void {
  const { alarms, namespaces } = foundation;
  alarms.on(PURGE_ALARM, (key) => {
    const namespace = namespaces.byKey(key);
    if (namespace && namespaces.purge(namespace)) schedulePurge(foundation, namespace, 1);
  });
}
