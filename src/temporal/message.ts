/** The most by which the engine's clock is taken to differ from this machine's. */
export const CLOCK_SKEW_MS = 60_000;

/** A start or a signal. It has its effect once for each `requestId`. */
export interface Message {
  workflowId: string;
  args: readonly unknown[];
  requestId: string;
  /** Set when this request may have been sent before: the earliest time at which that could have been. */
  repeatsSince?: string | undefined;
  identity?: string;
}
