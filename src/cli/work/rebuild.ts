import { setTimeout as sleep } from 'node:timers/promises';
import type { GraphqlReply } from '../../sdk/client/api-error.js';
import type { WorkListStatus } from '../../work/index.js';
import { counted } from '../shared/counted.js';
import { callSystem, type SystemOptions } from '../shared/running-system.js';

const POLL_MS = 250;

async function statusFrom(options: SystemOptions, operation: string): Promise<WorkListStatus> {
  const query = `${operation} { open isChecking unanswered problems { workflowId error } } }`;
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ query }) };
  const { data, errors } = (await (await callSystem(options, '/graphql', init)).json()) as GraphqlReply;
  if (errors?.length) throw new Error(errors[0]!.message);
  return (data as { status: WorkListStatus }).status;
}

export async function runRebuild(options: SystemOptions): Promise<void> {
  let status = await statusFrom(options, 'mutation { status: rebuildWork');
  while (status.isChecking) {
    await sleep(POLL_MS);
    status = await statusFrom(options, '{ status: workListStatus');
  }
  console.log(`The work list has ${counted(status.open, 'piece')} of open work.`);
  if (status.unanswered === 0) return;
  const problems = status.problems.map(({ workflowId, error }) => `\n  ${workflowId}: ${error}`).join('');
  throw new Error(`${counted(status.unanswered, 'workflow')} could not be asked. Waybill goes on trying.${problems}`);
}
