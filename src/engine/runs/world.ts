import type { Context } from '../context.js';
import type { World } from '../execution/transition.js';
import { nextCronMs } from '../schedules/cron.js';
import type { Namespace } from '../storage/namespaces.js';
import { checkSearchAttributes } from '../visibility/search-attributes.js';

/** What the pure code of `execution/` may ask of the engine, for runs in this namespace. */
export function worldOf(context: Context, namespace: Namespace): World {
  const { settings, namespaces, endpoints, runs, newId } = context;
  return {
    settings,
    namespace,
    routing: context.versioning,
    newId,
    nextCronMs,
    newRunId: () => runs.newRunId(),
    namespaceId: (name) => namespaces.find(name)?.id,
    endpointId: (name) => endpoints.byName(name)?.id,
    checkSearchAttributes: (attributes) => checkSearchAttributes(attributes, namespace, settings),
  };
}
