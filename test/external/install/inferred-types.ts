// A user's declarations can be written only if each type that is inferred here has a name that the package exports.
import { checkDiagram, compileDiagram } from 'waybill/bpmn';
import { createActivityRequester, requestByUpdate, WaybillClient } from 'waybill/client';
import {
  createClassSerdes,
  createRetryStrategy,
  createWaitStrategy,
  durable,
  retryPresets,
  startRunner,
} from 'waybill/durable';
import { startEngine } from 'waybill/engine';
import { createTestEnvironment } from 'waybill/testing';
import { startWorker } from 'waybill/worker';
import { type AnswerOf, defineScreen, field, offerWork, stepQuery } from 'waybill/workflow';

export const rows = field.lines({ from: 'rows', fields: { code: field.scan() } });
export const Count = defineScreen<{ rows: object[] }>()({ name: 'Count', answer: { rows }, actions: { skip: 'Skip' } });
export const ask = async () => await (await offerWork({ role: 'counter', title: 'Count' })).ask(Count, { rows: [] });
// @ts-expect-error A type that failed to resolve would accept anything.
export const wrong: AnswerOf<typeof Count> = { rows: [{ code: 1 }] };

export const stock = () => new WaybillClient().query('stock', { sku: 'MUG' }, { onHand: true });
export const orders = () => new WaybillClient().list('orders', {}, { status: true, lines: { sku: true } });
export const double = durable('double', (numbers: number[], context) => context.map(numbers, async (_, n) => 2 * n));
export const count = async () => await (await startEngine()).call('countWorkflowExecutions', {});

export const others = [
  [checkDiagram(''), compileDiagram('')],
  [createActivityRequester('answers'), requestByUpdate, stepQuery],
  [
    createRetryStrategy(),
    retryPresets,
    createWaitStrategy({ shouldContinuePolling: Boolean }),
    createClassSerdes(Date),
  ],
  [startRunner({ functions: [double] }), startWorker({ taskQueue: 'any' }), createTestEnvironment()],
] as const;
