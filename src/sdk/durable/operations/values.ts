import type { Label } from '../replay/label.js';
import type { OperationScope } from './scope.js';
import type { Serdes, SerdesContext } from '../serdes.js';

export function serdesContext(scope: OperationScope, label: Label): SerdesContext {
  return { entityId: label.key, durableExecutionArn: scope.execution.info.workflowId };
}

/** The value that a stored one stands for. */
export function restore<Value>(
  scope: OperationScope,
  label: Label,
  stored: unknown,
  serdes: Pick<Serdes<Value>, 'deserialize'> | undefined,
): Value | Promise<Value> {
  if (!serdes) return stored as Value;
  const context = serdesContext(scope, label);
  return scope.execution.convert(() => serdes.deserialize(stored as string | undefined, context) as Value);
}

/** Gives a test of whether the run has been cancelled since this call. */
export function watchCancellation({ execution }: OperationScope): () => boolean {
  const wasCancelled = execution.isCancelled;
  return () => execution.isCancelled && !wasCancelled;
}
