import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export interface LocalWaybill {
  /** The engine, for workers. */
  address: string;
  api: { url: string; token: string };
  /** `fetch`, with the token. A refusal is thrown, with its message. */
  request(
    method: string,
    path: string,
    options?: { body?: unknown; headers?: Record<string, string> },
  ): Promise<Response>;
  close(): Promise<void>;
}

/** Runs `waybill start` on free ports and throw-away data, for the examples that use the HTTP API. */
export async function startLocalWaybill(): Promise<LocalWaybill> {
  const data = mkdtempSync(join(tmpdir(), 'waybill-example-'));
  const token = randomUUID();
  const program = fileURLToPath(new URL('../../dist/cli/waybill.js', import.meta.url));
  const flags = ['start', '--data', data, '--port', '0', '--grpc-port', '0', '--no-worker'];
  const child = spawn(process.execPath, [program, ...flags], {
    env: { PATH: process.env.PATH, WAYBILL_ADMIN_TOKEN: token },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit').then(() => rmSync(data, { recursive: true }));
  process.once('exit', () => child.kill());

  let url: string | undefined;
  let address: string | undefined;
  for await (const line of createInterface({ input: child.stdout })) {
    url ??= /GraphQL: +(\S+)\/graphql/.exec(line)?.[1];
    address ??= /Workers: +(\S+)/.exec(line)?.[1];
    if (url && address) break;
  }
  if (!url || !address) throw new Error('Waybill did not start.');

  return {
    address,
    api: { url, token },
    async request(method, path, { body, headers } = {}) {
      const authorization = `Bearer ${token}`;
      const response = await fetch(url + path, {
        method,
        body: JSON.stringify(body),
        headers: { ...headers, authorization },
      });
      if (response.ok) return response;
      const { errors } = (await response.json()) as { errors: { message: string }[] };
      throw new Error(`${response.status} ${errors[0]?.message}`);
    },
    async close() {
      child.kill();
      await exited;
    },
  };
}
