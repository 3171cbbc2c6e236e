import { ApplicationFailure } from '@temporalio/common';

export interface Transfer {
  reference: string;
  source: string;
  target: string;
  amountCents: number;
}

const BANK_URL = process.env.BANK_URL ?? 'http://127.0.0.1:8099';

export async function withdraw({ reference, source, amountCents }: Transfer): Promise<string> {
  return await callBank('withdraw', source, amountCents, `${reference}-withdrawal`);
}

export async function deposit({ reference, target, amountCents }: Transfer): Promise<string> {
  if (process.env.DEPOSIT_BUG) throw new Error('deposit has a bug');
  return await callBank('deposit', target, amountCents, `${reference}-deposit`);
}

export async function refund({ reference, source, amountCents }: Transfer): Promise<string> {
  return await callBank('deposit', source, amountCents, `${reference}-refund`);
}

async function callBank(action: string, account: string, amountCents: number, key: string): Promise<string> {
  const response = await fetch(`${BANK_URL}/${action}`, {
    method: 'POST',
    body: JSON.stringify({ account, amountCents, key }),
    signal: AbortSignal.timeout(5000),
  });
  const answer = (await response.json()) as { confirmation: string; type: string; message: string };
  // The bank said no, and would say so again. Every other error is retried.
  if (response.status === 422) throw ApplicationFailure.nonRetryable(answer.message, answer.type);
  if (!response.ok) throw new Error(`The bank answered ${response.status}.`);
  return answer.confirmation;
}
