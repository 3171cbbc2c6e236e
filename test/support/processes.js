import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const WAYBILL = fileURLToPath(new URL('../../dist/cli/waybill.js', import.meta.url));

const givenPorts = new Set();

/**
 * A port below those that the system hands out by itself, so that no other socket is given it before its server starts,
 * or between a kill and a restart.
 */
export async function freePort() {
  for (;;) {
    const port = randomInt(12_000, 32_768);
    if (givenPorts.has(port)) continue;
    givenPorts.add(port);
    const server = createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
    } catch (error) {
      if (error.code === 'EADDRINUSE') continue;
      throw error;
    }
    await new Promise((resolve) => server.close(resolve));
    return port;
  }
}

/** A new empty folder, and the function that removes it. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'waybill-test-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

/** Calls `probe` until it returns something truthy, and returns that. An error ends the wait, unless it `isExpected`. */
export async function pollUntil(probe, { timeoutMs = 60_000, everyMs = 50, isExpected = () => false } = {}) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    let cause;
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      if (!isExpected(error)) throw error;
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`Not true after ${timeoutMs} ms: ${probe}`, { cause });
    await sleep(everyMs);
  }
}

/**
 * `pollUntil` for a probe that throws until its subject exists, such as a server that is starting. The API's INTERNAL
 * still ends the wait. A probe that claims, answers or asserts belongs in `pollUntil`, where its failure shows.
 */
export function eventually(probe, options) {
  return pollUntil(probe, { isExpected: (error) => error?.code !== 'INTERNAL', ...options });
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
