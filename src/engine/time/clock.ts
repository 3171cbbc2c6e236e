/** The engine's only source of time: real time, the skipping clock of tests, or a simulator's. */
export interface Clock {
  nowMs(): number;
  /** Calls `wake` once, not before `timeMs` and never from inside this call. Returns the function that cancels it. */
  at(timeMs: number, wake: () => void): () => void;
}

/** Timers count elapsed time, so a long one looks at the wall clock this often in case it was stepped. */
const RECHECK_MS = 5000;

export const systemClock: Clock = {
  nowMs: () => Date.now(),
  at(timeMs, wake) {
    const arm = (): NodeJS.Timeout => setTimeout(check, Math.min(Math.max(timeMs - Date.now(), 0), RECHECK_MS));
    function check(): void {
      if (Date.now() >= timeMs) wake();
      else timer = arm();
    }
    let timer = arm();
    return () => clearTimeout(timer);
  },
};
