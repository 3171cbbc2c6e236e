import { setTimeout as sleep } from 'node:timers/promises';
import type { Option } from 'commander';
import type { GraphqlReply } from '../../sdk/client/api-error.js';
import { setting } from '../flags/setting.js';

const MAX_OVERLOAD_RETRIES = 5;

export interface SystemOptions {
  url: string;
}

export function urlOption(): Option {
  return setting('--url <url>', 'the running system').default('http://127.0.0.1:8233');
}

/** Calls the running system with `WAYBILL_TOKEN`, and turns each refusal into one message. */
export async function callSystem(
  { url }: SystemOptions,
  path: string,
  init: RequestInit = {},
  retries = MAX_OVERLOAD_RETRIES,
): Promise<Response> {
  const token = process.env.WAYBILL_TOKEN?.trim();
  if (!token) throw new Error('Set WAYBILL_TOKEN to a token of the running system.');
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) throw new Error(`"${url}" is not an http or https URL.`);
  const headers = new Headers(init.headers);
  headers.set('authorization', `Bearer ${token}`);
  let response: Response;
  try {
    response = await fetch(url.replace(/(\/graphql)?\/*$/, '') + path, { ...init, headers });
  } catch (error) {
    const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    throw new Error(`Cannot reach Waybill at ${url} (${code ?? message}). Is \`waybill start\` running?`, {
      cause: error,
    });
  }
  if (response.ok) return response;
  const body = (await response.json().catch(() => undefined)) as GraphqlReply | undefined;
  const [refusal] = body?.errors ?? [];
  if (response.status === 429 && refusal?.extensions?.code === 'UNAVAILABLE' && retries > 0) {
    await sleep(Number(refusal.extensions.retryAfterSeconds) * 1000);
    return await callSystem({ url }, path, init, retries - 1);
  }
  throw new Error(refusal?.message ?? `${url} answered with HTTP ${response.status}.`);
}
