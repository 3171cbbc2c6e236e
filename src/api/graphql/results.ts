import { deliveryOutcome, type PlannedDelivery, workflowOutcomes } from '../../events/index.js';
import { builder } from './builder.js';
import type { Ref } from './connections.js';
import { eventIdsOf } from './operations.js';
import { enumType } from './zod-types.js';

const DeliveryType = builder.objectRef<PlannedDelivery>('Delivery').implement({
  description:
    'What a change did to workflows. Asking for it waits briefly; PENDING means stored, and still to be delivered.',
  fields: (t) => ({
    id: t.exposeID('id'),
    workflowId: t.exposeID('lane'),
    outcome: t.expose('outcome', { type: enumType(deliveryOutcome) }),
    error: t.exposeString('error', { nullable: true }),
  }),
});

/** A mutation's result: the given fields, and what its events did to workflows. */
export function resultType<Shape extends object>(
  name: string,
  types: {
    [Key in keyof Shape]: Shape[Key] extends (infer Element)[] ? [Ref<Element>] : Ref<Shape[Key]> | 'String' | 'ID';
  },
): Ref<Shape> {
  const fields = Object.entries(types) as [string, Ref<unknown>][];
  return builder.objectRef<Record<string, unknown>>(name).implement({
    fields: (t) => ({
      ...Object.fromEntries(fields.map(([key, type]) => [key, t.field({ type, resolve: (result) => result[key] })])),
      workflows: t.field({
        type: [DeliveryType],
        resolve: (result, _args, { services, caller }) =>
          services.namespaces ? workflowOutcomes(services.database, caller.tenantId, eventIdsOf(result)) : [],
      }),
    }),
  }) as unknown as Ref<Shape>;
}
