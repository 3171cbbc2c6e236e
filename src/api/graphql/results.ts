import type { Delivery } from '../services.js';
import { builder } from './builder.js';
import type { Ref } from './connections.js';
import { eventIdsOf } from './operations.js';

const DeliveryOutcome = builder.enumType('DeliveryOutcome', {
  values: ['STARTED', 'SIGNALLED', 'ALREADY_RUNNING', 'NOT_RUNNING', 'PENDING', 'FAILED'] as const,
});

const DeliveryType = builder.objectRef<Delivery>('Delivery').implement({
  description:
    'What a change did to workflows. Asking for it waits briefly; PENDING means stored, and still to be delivered.',
  fields: (t) => ({ workflowId: t.exposeID('workflowId'), outcome: t.expose('outcome', { type: DeliveryOutcome }) }),
});

/** A mutation's result: the given fields, and what its events did to workflows. */
export function resultType<Shape extends object>(
  name: string,
  types: { [Key in keyof Shape]: Shape[Key] extends (infer Element)[] ? [Ref<Element>] : Ref<Shape[Key]> | 'String' },
): Ref<Shape> {
  const fields = Object.entries(types) as [string, Ref<unknown>][];
  return builder.objectRef<Record<string, unknown>>(name).implement({
    fields: (t) => ({
      ...Object.fromEntries(fields.map(([key, type]) => [key, t.field({ type, resolve: (result) => result[key] })])),
      workflows: t.field({
        type: [DeliveryType],
        resolve: async (result, _args, context) =>
          (await context.services.deliveriesOf?.(context, eventIdsOf(result))) ?? [],
      }),
    }),
  }) as unknown as Ref<Shape>;
}
