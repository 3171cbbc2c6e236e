// What the server, the command and the console agree on. It imports nothing, so that each can load it.

export const ORDER_WORKFLOW = 'LoadOrder';
export const LOAD_TASK_QUEUE = 'waybill-load';

export const SCENARIOS = {
  steady: {
    about: 'Orders arrive evenly, faster than one worker can take them.',
    rate: 8,
    count: 480,
    failurePercent: 0,
  },
  burst: {
    about: 'Orders arrive almost at once, and the backlog is worked off.',
    rate: 100,
    count: 400,
    failurePercent: 0,
  },
  'failing-payment': {
    about: 'Some payments fail, and their orders are refunded and released.',
    rate: 8,
    count: 240,
    failurePercent: 30,
  },
};

export type Scenario = keyof typeof SCENARIOS;

export const DEFAULT_WORKERS = { minWorkers: 1, maxWorkers: 4 };

/** The lowest and the highest value of each setting. */
export const LIMITS = {
  rate: [1, 500],
  count: [1, 50_000],
  durationSeconds: [1, 3600],
  failurePercent: [0, 100],
  minWorkers: [1, 16],
  maxWorkers: [1, 16],
  killEverySeconds: [2, 3600],
} as const;

export interface Plan {
  scenario: Scenario;
  /** Orders a second. */
  rate: number;
  count: number;
  failurePercent: number;
  minWorkers: number;
  maxWorkers: number;
  killEverySeconds: number | null;
}

/** All but `backlog` and `workers` count from the start of the run. */
export interface Sample {
  elapsedMs: number;
  started: number;
  completed: number;
  failedPayments: number;
  compensated: number;
  /** Tasks that wait for a worker. */
  backlog: number;
  workers: number;
  peakWorkers: number;
  kills: number;
}

export interface Tally {
  /** The sum of the next four. */
  orders: number;
  completed: number;
  compensated: number;
  lost: number;
  doubled: number;
  charges: number;
  refunds: number;
  releases: number;
  /** Calls that a service knew by their key, and did not act on again. */
  repeatedCalls: number;
  /** The first few orders that are lost or doubled, each with what the services did for it. */
  faults: { workflowId: string; verdict: 'lost' | 'doubled'; effects: string[] }[];
}

export interface LoadRun {
  id: string;
  plan: Plan;
  /**
   * The phases in order: orders are placed, the open ones finish, the tally is made while the workers scale down, and
   * the workers have gone.
   */
  state: 'PLACING' | 'FINISHING' | 'SHRINKING' | 'ENDED';
  startedAt: string;
  startedBy: string;
  wasStopped: boolean;
  /** Spread over the whole run. The last is the present. */
  samples: Sample[];
  tally: Tally | null;
  /** What hinders the run now or, once it has a tally, why it was given up. */
  problem: string | null;
}

export interface LoadOverview {
  canRun: boolean;
  /** Newest first. */
  runs: LoadRun[];
}

/** How the ids of a run's workflows begin. The order's number follows. */
export function workflowIdPrefix(runId: string): string {
  return `${ORDER_WORKFLOW}_${runId.slice(-8)}-`;
}

export function hasPassed({ tally, problem }: LoadRun): boolean {
  return tally !== null && tally.lost + tally.doubled === 0 && problem === null;
}
