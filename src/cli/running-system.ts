import type { Option } from 'commander';
import { setting } from './setting.js';

export interface SystemOptions {
  url: string;
}

export function urlOption(): Option {
  return setting('--url <url>', 'the running system').default('http://127.0.0.1:8233');
}

/** Calls the running system with `WAYBILL_TOKEN`, and turns each refusal into one message. */
export async function callSystem({ url }: SystemOptions, path: string, init: RequestInit = {}): Promise<Response> {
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
  const body = (await response.json().catch(() => undefined)) as { errors?: { message: string }[] } | undefined;
  throw new Error(body?.errors?.[0]?.message ?? `${url} answered with HTTP ${response.status}.`);
}
