import {
  ApplicationFailure,
  CancellationScope,
  condition,
  continueAsNew,
  defineQuery,
  defineSignal,
  isCancellation,
  proxyActivities,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import {
  askOnce,
  continueAsNewIfLong,
  defineScreen,
  field,
  offerWork,
  setTriggers,
  StepTimeoutError,
} from '../../../dist/sdk/workflow/index.js';

const { isKnownCode } = proxyActivities({ startToCloseTimeout: '30s', retry: { maximumAttempts: 1 } });

const Scan = defineScreen()({
  name: 'Scan',
  title: { en: 'Scan {code}', de: '{code} scannen' },
  answer: { code: field.scan({ expects: 'code' }) },
});
const Count = defineScreen()({ name: 'Count', answer: { quantity: field.quantity({ max: 'quantity' }) } });
const Photo = defineScreen()({ name: 'Photo', answer: { photo: field.photo() } });
const Approve = defineScreen()({ name: 'Approve', answer: { approved: field.yesNo() } });

/** Ends without `finish()`, as the simplest workflows do. */
export async function ScanAndCount(offer) {
  const person = await offerWork({ title: { en: 'Count', de: 'Zählen' }, ...offer });
  const check = async ({ code }) =>
    (await isKnownCode(code)) ? undefined : { en: 'Wrong code.', de: 'Falscher Code.' };
  const { code } = await person.ask(Scan, { code: 'A' }, { check });
  const { quantity } = await person.ask(Count, { quantity: '5' });
  return { code, quantity, by: person.user?.name };
}

export async function Approval({ options, ...offer }) {
  try {
    return await askOnce({ title: 'Approve', ...offer }, Approve, {}, options);
  } catch (error) {
    if (error instanceof StepTimeoutError) return 'timed out';
    throw error;
  }
}

/** Leaves its work on the list however it ends. */
export async function Careless(offer) {
  let ending;
  setHandler(defineSignal('end'), (how) => void (ending = how));
  const person = await offerWork({ title: 'Careless', ...offer });
  await Promise.race([person.ask(Approve, {}), condition(() => ending)]);
  if (ending === 'fail') throw ApplicationFailure.nonRetryable('Broken on purpose.');
}

export async function TwoPeople({ role }) {
  return await Promise.all([
    askOnce({ title: 'First', role, priority: 1 }, Approve, { side: 'first' }),
    askOnce({ title: 'Second', role, priority: 2 }, Approve, { side: 'second' }),
  ]);
}

/** Asks, stands by until the signal `go`, and asks again until the signal `withdraw`. */
export async function StandBy({ role }) {
  let going = false;
  const second = new CancellationScope();
  setHandler(defineSignal('go'), () => void (going = true));
  setHandler(defineSignal('withdraw'), () => second.cancel());
  const person = await offerWork({ title: 'Wait', role });
  await person.ask(Approve, {});
  person.standBy();
  await condition(() => going);
  try {
    await second.run(() => person.ask(Count, { quantity: '1' }));
  } catch (error) {
    if (!isCancellation(error)) throw error;
  }
  await person.ask(Scan, { code: 'B' });
  await person.finish();
  await sleep('1h');
}

export async function Rounds({ role, round = 1 }) {
  const person = await offerWork({ title: 'Rounds', role, key: 'rounds' });
  await person.ask(Approve, { round });
  if (round < 2) await continueAsNew({ role, round: round + 1 });
}

/** Asks until it has had `total` photos, each of which makes its history much longer. */
export async function Album({ role, total }, done = 0) {
  const person = await offerWork({ title: 'Album', role });
  while (done < total) {
    await person.ask(Photo, { done });
    await continueAsNewIfLong({ role, total }, ++done);
  }
  await person.finish();
  return workflowInfo().continuedFromExecutionRunId !== undefined;
}

/** Knows nothing of Waybill: no update, no step ids, and every signal counts. */
export async function SignalOnly() {
  const answers = [];
  const inputSchema = { type: 'object', properties: { word: { type: 'string' } }, required: ['word'] };
  setHandler(defineQuery('nextActivityProperties'), () => ({
    nextActivityName: 'Say',
    properties: { turn: answers.length },
    inputSchema,
  }));
  setHandler(defineSignal('userDataInput'), ({ data }) => void answers.push(data.word));
  await condition(() => answers.length >= 2);
  return answers;
}

/** Takes signals, and has two steps that look the same each time they open. */
export async function BackAndForth() {
  let turn = 0;
  setHandler(defineQuery('nextActivityProperties'), () => ({ nextActivityName: turn % 2 ? 'Forth' : 'Back' }));
  setHandler(defineSignal('userDataInput'), () => void (turn += 1));
  await condition(() => turn === 10);
}

/** Collects the events that it is signalled until one says `last`. One that says `renew` continues it as new. */
export async function Collector(event, seen = [event.after]) {
  let renews = false;
  setHandler(defineSignal('more'), ({ after }) => {
    seen.push(after);
    renews ||= after.renew;
  });
  await condition(() => seen.at(-1)?.last || renews);
  return seen.at(-1).last ? seen : await continueAsNew(event, seen);
}
setTriggers(Collector, [
  { event: 'CollectStart', kind: 'START' },
  { event: 'CollectMore', kind: 'INTERMEDIATE', signal: 'more' },
  {
    event: 'CollectOther',
    kind: 'INTERMEDIATE',
    signal: 'more',
    correlation: 'after.target',
    filter: 'after.size > 1',
  },
]);

export async function Echo(argument) {
  return argument;
}

export { Echo as Echo_Ping, Echo as FollowUp, Echo as Mendable };
