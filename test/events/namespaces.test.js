import { afterAll, beforeAll, expect, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { Namespaces, NamespaceSetupError } from '../../src/temporal/index.js';

let engine;

beforeAll(async () => {
  engine = await startEngine({ port: false, namespaces: ['site'], searchAttributes: { waybill_data_id: 'Keyword' } });
});

afterAll(() => engine.close());

/** As Temporal Cloud does, it serves workflows and lets nothing be created. */
function managedCluster() {
  const deny = () => Promise.reject(Object.assign(new Error('Request unauthorized.'), { code: 7 }));
  const connection = {
    withDeadline: (_deadline, call) => call(),
    workflowService: { registerNamespace: deny },
    operatorService: { addSearchAttributes: deny },
  };
  return new Namespaces(connection, { transport: (method, request) => engine.call(method, request) });
}

test.for([
  ['other', 'Create the namespace other: Temporal does not let Waybill do it (Request unauthorized.).'],
  ['site', 'Create the Keyword search attributes pyck_data_id in the namespace site:'],
])('what %s lacks is named', async ([namespace, message]) => {
  const error = await managedCluster()
    .of({ namespace })
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(NamespaceSetupError);
  expect(error.reason).toContain(message);
});
