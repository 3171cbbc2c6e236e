import { expect } from 'vitest';
import { WaybillClient } from '../../src/sdk/client/index.js';
import { pollUntil } from '../support/processes.js';

const STEP = 'stepId nextActivityName properties inputSchema';

/** A person with a scanner, who works through GraphQL as the floor app does. */
export class FloorWorker {
  constructor(caller, workflowId) {
    this.caller = caller;
    this.workflowId = workflowId;
  }

  /** Waits for the workflow's work to be offered, and takes it. */
  static async claim(caller, workflowId) {
    const worker = new FloorWorker(caller, workflowId);
    const claim = `mutation ($workflowId: ID) { claimWork(workflowId: $workflowId) { title step { ${STEP} } } }`;
    await pollUntil(async () => {
      Object.assign(worker, (await caller.call(claim, { workflowId })).claimWork);
      return worker.step;
    });
    return worker;
  }

  async currentStep() {
    const query = `query ($workflowId: ID!) { currentStep(workflowId: $workflowId) { ${STEP} } }`;
    return (await this.caller.call(query, { workflowId: this.workflowId })).currentStep;
  }

  /** Waits until the workflow has replaced the open step by itself. */
  async seesNewStep() {
    const { stepId } = this.step;
    this.step = await pollUntil(async () => {
      const step = await this.currentStep();
      return step && step.stepId !== stepId && step;
    });
  }

  async openWork() {
    const { checkAssignedWorkflows } = await this.caller.call('mutation { checkAssignedWorkflows { workflowId } }');
    return checkAssignedWorkflows.filter(({ workflowId }) => workflowId === this.workflowId);
  }

  async send(data, stepId = this.step.stepId) {
    const mutation = `mutation ($input: UserDataInput!) {
      userDataInput(input: $input) { accepted errors finished next { ${STEP} } }
    }`;
    const input = { workflowId: this.workflowId, stepId, data };
    return (await this.caller.call(mutation, { input })).userDataInput;
  }

  /** Checks that the open step is `name` with these properties, and gives an answer that must be accepted. */
  async answer(name, properties, data) {
    expect(this.step).toMatchObject({ nextActivityName: name, properties });
    const result = await this.send(data);
    expect(result).toMatchObject({ accepted: true, errors: [] });
    this.finished = result.finished;
    // On a slow machine the reply may come before a new run has opened the next step.
    this.step = result.next ?? (result.finished ? null : await pollUntil(() => this.currentStep()));
    return result;
  }

  async isRefused(data, message) {
    const result = await this.send(data);
    expect(result).toMatchObject({ accepted: false, errors: [expect.stringMatching(message)], next: this.step });
  }

  /** The three steps of one pick. */
  async pick(location, sku, quantity, { code = sku, taken = { quantity } } = {}) {
    await this.answer('ScanLocation', { location }, { code: location });
    await this.answer('ScanItem', { sku }, { code });
    return await this.answer('ConfirmQuantity', { quantity }, taken);
  }

  async stage() {
    await this.answer('ScanStaging', { location: 'STAGING' }, { code: 'STAGING' });
    expect(this.finished).toBe(true);
  }
}

/** Sets a warehouse up and looks into it, as its administrator. */
export function backOffice({ url, token }) {
  const client = new WaybillClient({ url, token, retries: 0 });
  const change = (name, input, selection = { __typename: true }) => client.mutate(name, { input }, selection);
  const create = async (name, input) => {
    const key = name[0].toLowerCase() + name.slice(1);
    return (await change(`create${name}`, input, { [key]: { id: true } }))[key].id;
  };
  return {
    client,
    change,
    create,
    /** Makes an item, and puts each `[location, quantity, more]` of it into a location that is made if need be. */
    async stock(item, ...places) {
      const { sku } = typeof item === 'string' ? (item = { sku: item }) : item;
      await create('Item', { name: `The ${sku}`, ...item });
      for (const [location, quantity, more] of places) {
        if (!(await client.query('location', { code: location }, { id: true })))
          await create('Location', { code: location });
        await change('receiveStock', { sku, location, quantity, ...more });
      }
    },
    async order(reference, ...lines) {
      const id = await create('Order', { reference, lines: lines.map(([sku, quantity]) => ({ sku, quantity })) });
      return { id, workflowId: `Picking_OrderCreate_${id}` };
    },
    readOrder: (id) => client.query('order', { id }, { status: true, lines: { picked: true, short: true } }),
    level: (sku, location) =>
      client.query('stock', { sku, location }, { onHand: true, reserved: true, available: true, blocked: true }),
  };
}
