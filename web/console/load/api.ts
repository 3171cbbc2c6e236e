import type { LoadOverview, LoadRun } from '../../../src/load/model.js';
import { RequestError, requestJson } from '../../shared/request.js';
import { authorization } from '../../shared/token.js';

async function call<Reply>(path: string, body?: object): Promise<Reply> {
  const options = { headers: authorization(), body };
  const { reply } = await requestJson<Reply & { errors?: { message: string }[] }>(`/load/${path}`, options);
  if (reply.errors) throw new RequestError('FAILED', reply.errors[0]?.message ?? '');
  return reply;
}

export const readOverview = (): Promise<LoadOverview> => call('runs');
export const startRun = (plan: object): Promise<LoadRun> => call('runs', plan);
export const stopRun = ({ id }: LoadRun): Promise<LoadRun> => call(`runs/${id}/stop`, {});
