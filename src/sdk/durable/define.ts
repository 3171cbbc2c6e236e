import type { Trigger } from '../workflow/triggers.js';
import { MAX_NAME_LENGTH } from './replay/label.js';
import type { DurableContext, DurableFunction } from './types.js';

type Handler<Input, Output> = (input: Input, context: DurableContext) => Promise<Output>;

/**
 * Defines a durable function. `triggers` are the events that start it when its runner is given `api`; without them, a
 * name that ends in `_<Event>` starts on that event.
 */
export function durable<Input = unknown, Output = unknown>(
  name: string,
  handler: Handler<Input, Output>,
  { triggers }: { triggers?: Trigger[] } = {},
): DurableFunction<Input, Output> {
  if (typeof name !== 'string' || !name || name.length > MAX_NAME_LENGTH) {
    throw new TypeError(`A durable function's name must be text of 1 to ${MAX_NAME_LENGTH} characters.`);
  }
  if (typeof handler !== 'function') throw new TypeError(`The durable function "${name}" needs a handler.`);
  return { name, handler, triggers };
}

/** `durable` as AWS's SDK spells it. The name is the handler's own, or `handler` if it has none. */
export function withDurableExecution<Input = unknown, Output = unknown>(
  handler: Handler<Input, Output>,
  { name = handler?.name || 'handler' }: { name?: string } = {},
): DurableFunction<Input, Output> {
  return durable(name, handler);
}
