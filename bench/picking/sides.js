// Each side makes pickers. A picker is a function that answers the open step and returns once it has the next.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { Client, Connection } from '@temporalio/client';
import { startWorker } from '../../dist/sdk/worker/index.js';
import { eventually, scratchFolder } from '../../test/support/processes.js';
import { startWaybill } from '../../test/support/waybill-process.js';
import { cpuMsOf, startServer } from '../engine/servers.js';
import { workflowsBeside } from '../worker-bundle.js';

const STEP = '{ stepId nextActivityName properties inputSchema }';
const CLAIM = `mutation { claimWork { workflowId step ${STEP} } }`;
const ANSWER = `mutation ($input: UserDataInput!) { userDataInput(input: $input) { accepted errors next ${STEP} } }`;
const PUBLISH = 'mutation ($id: ID!) { publishEvent(input: { type: "Walk", entityId: $id }) { eventId } }';

const workerOptions = {
  taskQueue: 'bench',
  workflowBundle: await workflowsBeside(import.meta.url),
  activities: { book: async (code) => code },
};

/** Scanners have processors of their own. Here they share Waybill's, and `fetch` would take a tenth of all that is used. */
function scanner({ url, token }) {
  const headers = { 'content-type': 'application/json', authorization: `Bearer ${token}` };
  const options = { method: 'POST', headers, agent: new Agent({ keepAlive: true }) };
  return async (query, variables) => {
    const response = await new Promise((resolve, reject) =>
      request(`${url}/graphql`, options, resolve).on('error', reject).end(JSON.stringify({ query, variables })),
    );
    const { data, errors } = await json(response);
    assert.equal(errors, undefined);
    return data;
  };
}

export async function waybillSide() {
  const system = await startWaybill({ args: ['--no-worker'] });
  const { admin, address, url } = system;
  const worker = await startWorker({ ...workerOptions, address, api: { url, token: admin.token } });
  return {
    cpuMs: () => cpuMsOf(system.pid()),
    async newPicker() {
      const call = scanner(await admin.addUser(['picker'], randomUUID()));
      await admin.call(PUBLISH, { id: randomUUID() });
      const claim = await eventually(async () => (await call(CLAIM)).claimWork);
      let { step } = claim;
      return async () => {
        const input = { workflowId: claim.workflowId, stepId: step.stepId, data: { code: 'A-01-01' } };
        const { next } = (await call(ANSWER, { input })).userDataInput;
        assert.equal(next.properties.number, step.properties.number + 1);
        step = next;
      };
    },
    async close() {
      await worker.close();
      await system.close();
    },
  };
}

/** The query is repeated with no pause, which is the quickest way to learn of the next step. */
export async function temporalSide() {
  const folder = scratchFolder();
  const server = await startServer('Temporal', join(folder.path, 'temporal.db'));
  const connection = await Connection.connect({ address: server.address });
  const worker = await startWorker({ ...workerOptions, address: server.address, api: false });
  return {
    async newPicker() {
      const run = await new Client({ connection }).workflow.start('bare', {
        taskQueue: 'bench',
        workflowId: randomUUID(),
      });
      let number = await run.query('step');
      return async () => {
        await run.signal('answer', { code: 'A-01-01' });
        while ((await run.query('step')) === number);
        number++;
      };
    },
    async close() {
      await Promise.all([worker.close(), connection.close()]);
      await server.stop();
      folder.remove();
    },
  };
}
