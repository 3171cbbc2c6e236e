import { ApplicationFailure, continueAsNew, proxyActivities } from '@temporalio/workflow';
import { type CarriedEntity, runEntity } from 'waybill/workflow';
import type { activities } from './main.js';

const { sendReminder } = proxyActivities<typeof activities>({ startToCloseTimeout: '30 seconds' });

export interface Line {
  sku: string;
  quantity: number;
}

interface Cart {
  lines: Line[];
  remindAt?: number;
  isCheckedOut?: boolean;
}

interface Shopper {
  email: string;
  remindAfterMs?: number;
}

export async function cart(shopper: Shopper, carried?: CarriedEntity<Cart>): Promise<Line[]> {
  const { email, remindAfterMs = 3_600_000 } = shopper;

  /** The input comes straight from HTTP, so it is checked. An `ApplicationFailure` refuses just this request. */
  function change(state: Cart, input: Partial<Line> | undefined, sign: 1 | -1): Line[] {
    const { sku, quantity = 1 } = input ?? {};
    if (state.isCheckedOut) throw ApplicationFailure.nonRetryable('The cart has been checked out.');
    if (typeof sku !== 'string' || !Number.isSafeInteger(quantity) || quantity < 1) {
      throw ApplicationFailure.nonRetryable('Give a sku, and a quantity from 1 up.');
    }
    const line = state.lines.find((each) => each.sku === sku);
    if (line) line.quantity += sign * quantity;
    else state.lines.push({ sku, quantity: sign * quantity });
    state.lines = state.lines.filter((each) => each.quantity > 0);
    state.remindAt = state.lines.length > 0 ? Date.now() + remindAfterMs : undefined;
    return state.lines;
  }

  const { lines } = await runEntity<Cart>({
    carried,
    continueWith: (next) => continueAsNew<typeof cart>(shopper, next),
    initialState: { lines: [] },
    handlers: {
      add: (state, input: Partial<Line>) => change(state, input, 1),
      remove: (state, input: Partial<Line>) => change(state, input, -1),
      checkout: (state) => (state.isCheckedOut = true),
    },
    queries: { lines: (state) => state.lines },
    alarm: {
      dueAt: (state) => state.remindAt,
      async ring(state) {
        await sendReminder(email, state.lines);
        state.remindAt = undefined;
      },
    },
    isDone: (state) => state.isCheckedOut === true,
  });
  return lines;
}
