import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startEngine } from '../../src/engine/index.js';
import { METHODS } from '../../src/engine/service/dispatcher.js';

const UNIMPLEMENTED = 12;
const PERMISSION_DENIED = 7;

test('the table in docs/reference/temporal-compatibility.md gives the true state of every RPC', async () => {
  const page = readFileSync(new URL('../../docs/reference/temporal-compatibility.md', import.meta.url), 'utf8');
  const rows = page.slice(page.indexOf('## RPCs'), page.indexOf('## Known differences')).split('\n');
  const documented = rows.flatMap((row) =>
    [...row.matchAll(/`(\w+)`/g)].map(([, rpc]) => `${rpc}: ${row.split('|')[1].trim()}`),
  );

  const [plain, skipping] = await Promise.all(
    [false, true].map((timeSkipping) => startEngine({ port: false, timeSkipping })),
  );
  onTestFinished(() => Promise.all([plain.close(), skipping.close()]));
  const observed = [];
  for (const { name, path } of METHODS) {
    const namespace = /^(delete|deprecate)Namespace$/.test(name) ? 'missing' : 'default';
    const codeOn = (engine) =>
      engine.call(name, { namespace }, { timeoutMs: 10 }).then(
        () => 0,
        (error) => error.code,
      );
    const [usual, inTests] = [await codeOn(plain), await codeOn(skipping)];
    const lacking = inTests === UNIMPLEMENTED ? 'Unimplemented' : 'Test server only';
    const state = usual === UNIMPLEMENTED ? lacking : usual === PERMISSION_DENIED ? 'Denied' : 'Works';
    observed.push(`${path.split('/').at(-1)}: ${state}`);
  }
  expect(documented.toSorted()).toEqual(observed.toSorted());
});
