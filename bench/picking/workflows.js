import { condition, defineQuery, defineSignal, proxyActivities, setHandler } from '@temporalio/workflow';
import { defineScreen, field, offerWork } from '../../dist/sdk/workflow/index.js';

const { book } = proxyActivities({ startToCloseTimeout: '1m' });
const Scan = defineScreen()({ name: 'Scan', answer: { code: field.scan() } });

export async function Scanning_Walk({ entityId }) {
  const picker = await offerWork({ role: 'picker', title: `Walk ${entityId}` });
  for (let number = 0; ; number++) await book((await picker.ask(Scan, { number })).code);
}

/** The least that does the same job: no API, sign-in, work list, or check of the answer. */
export async function bare() {
  let [number, code] = [0, undefined];
  setHandler(defineQuery('step'), () => number);
  setHandler(defineSignal('answer'), (answer) => void (code = answer.code));
  for (; ; number++) {
    await condition(() => code !== undefined);
    await book(code);
    code = undefined;
  }
}
