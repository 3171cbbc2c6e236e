import { setTimeout as sleep } from 'node:timers/promises';
import { mutate } from './calls.js';

/** The right answer to each step of the bundled picking flow. */
export function rightAnswer({ nextActivityName, properties }) {
  if (nextActivityName === 'ConfirmQuantity') return { quantity: properties.quantity };
  return { code: nextActivityName === 'ScanItem' ? properties.sku : properties.location };
}

/** Items `SKU-0`, `SKU-1`, ..., each with `quantity` in a bin of its own. */
export async function stockUp(admin, itemCount, quantity) {
  for (let index = 0; index < itemCount; index++) {
    const [sku, location] = [`SKU-${index}`, `A-${index}`];
    await mutate(admin, 'createItem', { sku, name: sku }, '__typename');
    await mutate(admin, 'createLocation', { code: location }, '__typename');
    await mutate(admin, 'receiveStock', { sku, location, quantity }, '__typename');
  }
}

/** Every row of a paged list. */
export async function allNodes(caller, list, selection) {
  const text = `query ($after: String) { ${list}(first: 200, after: $after) { nodes { ${selection} } pageInfo { hasNextPage endCursor } } }`;
  const nodes = [];
  for (let after = null; ;) {
    const page = (await caller.call(text, { after }))[list];
    nodes.push(...page.nodes);
    if (!page.pageInfo.hasNextPage) return nodes;
    after = page.pageInfo.endCursor;
  }
}

/** For a test that kills servers under its callers: calls each server in turn until one gives a verdict. */
export function persistent(callers, { signal, onRetry } = {}) {
  let turn = 0;
  return {
    async call(...args) {
      for (;;) {
        signal?.throwIfAborted();
        try {
          return await callers[turn++ % callers.length].call(...args);
        } catch (error) {
          if (error.code !== 'UNAVAILABLE' && !(error instanceof TypeError)) throw error;
          onRetry?.();
          await sleep(200);
        }
      }
    },
  };
}
