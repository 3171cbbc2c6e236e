import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const WAYBILL = fileURLToPath(new URL('../../dist/cli/waybill.js', import.meta.url));

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A new empty folder, and the function that removes it. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'waybill-test-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

/** Calls `probe` until it returns something truthy without throwing, and returns that. */
export async function eventually(probe, { timeoutMs = 60_000, everyMs = 50 } = {}) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    let cause;
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`Not true after ${timeoutMs} ms: ${probe}`, { cause });
    await sleep(everyMs);
  }
}

/** Starts a program in a process group of its own, so that `kill` reaches everything that it spawned. */
export function startProcess(command, args, options = {}) {
  const child = spawn(command, args, { detached: true, stdio: ['ignore', 'pipe', 'pipe'], ...options });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => (output += chunk));
  const exited = new Promise((resolve) => {
    child.on('close', resolve);
    child.on('error', (error) => (output += error.message));
  });
  return {
    pid: child.pid,
    exited,
    output: () => output,
    async kill(signal = 'SIGKILL') {
      if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
      return await exited;
    },
  };
}
