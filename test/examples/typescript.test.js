import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { startProcess } from '../support/processes.js';

const OUTPUTS = {
  'order-saga': [
    'paid: stock reserved',
    'paid: charged',
    'paid: Shipped.',
    'unpaid: stock reserved',
    'unpaid: stock released',
    'unpaid: No payment came in 30 minutes.',
    'overseas: stock reserved',
    'overseas: charged',
    'overseas: refunded',
    'overseas: stock released',
    'overseas: No carrier goes there.',
  ],
  cart: [
    'POST /rest/workflow/cart?dataId=7 -> {"workflowId":"cart_7"}',
    'POST /rest/update/add/cart_7 -> Error: 400 Give a sku, and a quantity from 1 up.',
    'POST /rest/update/add/cart_7 -> {"result":[{"sku":"TEA","quantity":3}]}',
    'E-mail: To: shopper@example.com | Subject: Your cart is waiting | You left: 3 x TEA',
    'PUT /rest/signal/remove/cart_7 -> {"received":true}',
    'POST /rest/update/checkout/cart_7 -> {"result":true}',
    'GET /rest/query/lines/cart_7 -> {"result":[{"sku":"TEA","quantity":2}]}',
    'GET /rest/result/cart_7 -> {"status":"COMPLETED","result":[{"sku":"TEA","quantity":2}]}',
  ],
  'rates-cache': [
    'After 40 days: 40 calls to the service, 30 days kept.',
    'Today: 0.94',
    'A week ago: 0.933',
    'Runs so far: 3',
  ],
  'batched-writer': [
    'Wrote 10 rows in one transaction.',
    'Wrote 10 rows in one transaction.',
    'Wrote 5 rows in one transaction.',
    '30 workflows were told; the table has 25 rows.',
  ],
  'token-stream': [
    'Retry: discarding "The tea is "',
    'Reconnecting after event 5, with "The tea "',
    'Done: "The tea is in aisle 4."',
  ],
  'nexus-call': ['shop paid 520 cents for carrier/A-1'],
};

it.for(Object.keys(OUTPUTS))('runs the example %s', async (name) => {
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  const example = startProcess(process.execPath, ['--import', 'tsx', 'examples/run.ts', name], { cwd });
  onTestFinished(() => example.kill());
  expect(await example.exited, example.output()).toBe(0);
  // The SDK's native core writes its warnings past any logger.
  const lines = example.output().split('\n');
  expect(lines.filter((line) => line && !line.includes('temporalio_'))).toEqual(OUTPUTS[name]);
});
