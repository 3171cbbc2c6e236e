import { CancelledError, ChildContextError, storeError, wrapError } from '../errors.js';
import type { Outcome } from '../replay/journal.js';
import { describeLabel, type Label } from '../replay/label.js';
import { TooLargeError, toPayloads } from '../replay/payloads.js';
import { OperationScope } from './scope.js';
import type { Serdes } from '../serdes.js';
import { restore, serdesContext } from './values.js';

export async function runChild<Value>(
  parent: OperationScope,
  label: Label,
  body: (scope: OperationScope) => Promise<Value>,
  serdes: Serdes<Value> | undefined,
): Promise<Value> {
  const { execution } = parent;
  const recorded = execution.journal.entries.get(label.key)?.outcome;
  const made = recorded && !recorded.rerun ? recorded : await makeOutcome(parent, label, body, serdes);
  const stored = await execution.request(parent, label, () => (fits(made, label) ? made : { rerun: true })).outcome;
  // A result that is too large to store still passes through JSON, so that the function gets the same kind of value at
  // any size.
  const { value, error } = stored.rerun ? (JSON.parse(JSON.stringify(made)) as Outcome) : stored;
  if (!error) return await restore(parent, label, value, serdes);
  throw error.name === CancelledError.name ? new CancelledError() : wrapError(ChildContextError, error);
}

async function makeOutcome<Value>(
  parent: OperationScope,
  label: Label,
  body: (scope: OperationScope) => Promise<Value>,
  serdes: Serdes<Value> | undefined,
): Promise<Outcome> {
  const { execution } = parent;
  try {
    const value = await execution.runBody(new OperationScope(execution, `${label.key}.`, parent), body);
    if (!serdes) return { value };
    return { value: await execution.convert(() => serdes.serialize(value, serdesContext(parent, label))) };
  } catch (error) {
    return { error: storeError(error) };
  }
}

function fits(outcome: Outcome, label: Label): boolean {
  try {
    toPayloads(outcome, `The result of ${describeLabel(label)}`);
    return true;
  } catch (error) {
    if (error instanceof TooLargeError) return false;
    throw error;
  }
}
