// Orders and pickers for the tests that put a whole system through a fault.
import { expect } from 'vitest';
import { pollUntil } from '../support/processes.js';
import { answer, claim, mutate, ownWork } from '../system/support/calls.js';
import { allNodes, rightAnswer } from '../system/support/picking.js';

/** An order for one of `SKU-0`. */
export async function order(caller, reference, headers) {
  const input = { reference, lines: [{ sku: 'SKU-0', quantity: 1 }] };
  return (await mutate(caller, 'createOrder', input, 'order { id }', headers)).order.id;
}

/** Answers the next step of the picker's work, which is claimed if need be. False if there was nothing to do. */
export async function takeStep(picker) {
  const work = (await ownWork(picker)).find(({ step }) => step) ?? (await claim(picker));
  if (!work?.step) return false;
  expect(await answer(picker, work.workflowId, work.step, rightAnswer(work.step))).toMatchObject({ accepted: true });
  return true;
}

/** Picks until every order is picked, and checks that the ledger has one pick for each. Gives their references. */
export async function pickEverything(admin, pickers) {
  const orders = () => allNodes(admin, 'orders', 'reference status');
  await pollUntil(
    async () => {
      await Promise.all(
        pickers.map(async (picker) => {
          while (await takeStep(picker));
        }),
      );
      return (await orders()).every(({ status }) => status === 'PICKED');
    },
    { timeoutMs: 100_000 },
  );
  const references = (await orders()).map(({ reference }) => reference);
  const staged = (await allNodes(admin, 'ledger', 'kind location quantity documentId')).filter(
    ({ kind, location }) => kind === 'PICK' && location === 'STAGING',
  );
  expect(staged.map(({ quantity }) => quantity)).toEqual(references.map(() => '1'));
  expect(new Set(staged.map(({ documentId }) => documentId)).size).toBe(references.length);
  expect((await admin.call('{ stock(sku: "SKU-0", location: "A-0") { reserved } }')).stock.reserved).toBe('0');
  return references;
}

export const statusOf = async (system, path) => (await fetch(system.url + path)).status;
