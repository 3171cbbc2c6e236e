import { continueAsNew, workflowInfo } from '@temporalio/workflow';
import { jsonBytes } from './answers.js';

/** A server terminates a run that continues with more than 2 MiB. */
export const MAX_CARRIED_BYTES = 1_900_000;

export interface RenewalOptions<Carried> {
  /** What the previous run handed over; undefined in the first. */
  carried?: Carried;
  /** Continues as new. Unless given, `carried` is the next run's only argument. */
  continueWith?: (carried: Carried) => Promise<never>;
  /** Continue after this many messages, even if the server does not yet suggest it. */
  maxMessagesPerRun?: number;
}

export function isRenewalDue(
  messageCount: number,
  { maxMessagesPerRun = Infinity }: { maxMessagesPerRun?: number },
): boolean {
  return messageCount >= maxMessagesPerRun || workflowInfo().continueAsNewSuggested;
}

/**
 * Continues as new, or returns if `carried` is too large for now. It must be called in the same turn in which `carried`
 * was gathered: a message that arrives after that makes the server replay the turn, with the message in it.
 */
export async function renew<Carried>(carried: Carried, options: RenewalOptions<Carried>): Promise<void> {
  if (jsonBytes(carried) > MAX_CARRIED_BYTES) return;
  await (options.continueWith ?? continueAsNew)(carried);
}
