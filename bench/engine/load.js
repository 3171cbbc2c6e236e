// The official client and worker, running workflows of three sequential activities.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { Client, Connection } from '@temporalio/client';
import { NativeConnection, Worker } from '@temporalio/worker';
import { workflowsBeside } from '../worker-bundle.js';

export const CONCURRENCY = 50;

const workflowBundle = await workflowsBeside(import.meta.url);

export async function connectLoad(server) {
  const native = await NativeConnection.connect({ address: server.address });
  const connection = await Connection.connect({ address: server.address });
  const client = new Client({ connection });
  const activities = { step: async (value) => value + 1 };
  const worker = await Worker.create({ connection: native, taskQueue: 'bench', workflowBundle, activities });
  const stopped = worker.run();

  /** Returns how long it took, in milliseconds. */
  async function one() {
    const beganMs = performance.now();
    assert.equal(
      await client.workflow.execute('threeSteps', { taskQueue: 'bench', workflowId: randomUUID(), args: [0] }),
      3,
    );
    return performance.now() - beganMs;
  }

  return {
    one,
    async many(durationMs) {
      const [beganMs, cpuBeforeMs] = [performance.now(), server.cpuMs()];
      let count = 0;
      const loop = async () => {
        for (; performance.now() - beganMs < durationMs; count++) await one();
      };
      await Promise.all(Array.from({ length: CONCURRENCY }, loop));
      return {
        perSecond: (1000 * count) / (performance.now() - beganMs),
        cpuMs: (server.cpuMs() - cpuBeforeMs) / count,
      };
    },
    async close() {
      worker.shutdown();
      await stopped;
      await Promise.all([native.close(), connection.close()]);
    },
  };
}
