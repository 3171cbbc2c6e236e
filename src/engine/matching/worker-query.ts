import { pascalName, unprefixed } from '../protocol/enums.js';
import { enums, type worker } from '../protocol/proto.js';
import { timestampMs } from '../protocol/scalars.js';
import { parseQuery, type Logic, type Operator, type WrittenComparison } from '../visibility/query-parser.js';
import { queryError } from '../visibility/query-tokens.js';
import { parseTimeMs } from '../visibility/values.js';

type Value = string | number;
type Test = (heartbeat: worker.WorkerHeartbeat) => boolean;

const Status = unprefixed(enums.WorkerStatus, 'WORKER_STATUS');

/** An empty text and the time 0 are null. */
const FIELDS = new Map<string, (heartbeat: worker.WorkerHeartbeat) => Value | null | undefined>([
  ['WorkerInstanceKey', (heartbeat) => heartbeat.workerInstanceKey],
  ['WorkerIdentity', (heartbeat) => heartbeat.workerIdentity],
  ['HostName', (heartbeat) => heartbeat.hostInfo?.hostName],
  ['TaskQueue', (heartbeat) => heartbeat.taskQueue],
  ['DeploymentName', (heartbeat) => heartbeat.deploymentVersion?.deploymentName],
  ['BuildId', (heartbeat) => heartbeat.deploymentVersion?.buildId],
  ['SdkName', (heartbeat) => heartbeat.sdkName],
  ['SdkVersion', (heartbeat) => heartbeat.sdkVersion],
  ['WorkerStatus', (heartbeat) => pascalName(Status, heartbeat.status)],
  ['Status', (heartbeat) => pascalName(Status, heartbeat.status)],
  ['StartTime', (heartbeat) => timestampMs(heartbeat.startTime)],
  ['HeartbeatTime', (heartbeat) => timestampMs(heartbeat.heartbeatTime)],
]);

const OPERATORS: Record<Operator, (value: Value, ...operands: Value[]) => boolean> = {
  '=': (value, operand) => value === operand,
  '<': (value, operand) => value < operand,
  '<=': (value, operand) => value <= operand,
  '>': (value, operand) => value > operand,
  '>=': (value, operand) => value >= operand,
  IN: (value, ...operands) => operands.includes(value),
  BETWEEN: (value, from, to) => value >= from && value <= to,
  STARTS_WITH: (value, prefix) => String(value).startsWith(String(prefix)),
  'IS NULL': (value) => !value,
};

/** Reads a filter on workers, in the language of workflow lists. Throws INVALID_ARGUMENT for a bad one. */
export function workerFilter(query: string | null | undefined): Test {
  const { where, groupBy } = parseQuery(query ?? '');
  if (groupBy) throw queryError("workers cannot be grouped with 'GROUP BY'", groupBy);
  return where ? compile(where) : () => true;
}

function compile(node: Logic<WrittenComparison>): Test {
  if (node.kind === 'comparison') return compileComparison(node);
  const tests = (node.kind === 'not' ? [node.part] : node.parts).map(compile);
  if (node.kind === 'or') return (heartbeat) => tests.some((test) => test(heartbeat));
  return (heartbeat) => tests.every((test) => test(heartbeat)) === (node.kind === 'and');
}

function compileComparison({ name, operator, values }: WrittenComparison): Test {
  const read = FIELDS.get(name.text);
  if (!read) throw queryError(`not a field of workers; they are ${[...FIELDS.keys()].join(', ')}`, name);
  const isTime = name.text.endsWith('Time');
  const operands = values.map((token) => {
    const value = token.kind !== 'string' ? undefined : isTime ? parseTimeMs(token.text) : token.text;
    if (value !== undefined) return value;
    throw queryError(isTime ? "expected a time such as '2030-01-31T08:00:00Z'" : 'expected text in quotes', token);
  });
  return (heartbeat) => OPERATORS[operator](read(heartbeat) ?? '', ...operands);
}
