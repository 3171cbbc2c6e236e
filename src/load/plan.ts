import { z } from 'zod';
import { parseInput, WaybillError } from '../database/index.js';
import { DEFAULT_WORKERS, LIMITS, type Plan, type Scenario, SCENARIOS } from './model.js';

function limited(name: keyof typeof LIMITS): z.ZodOptional<z.ZodNumber> {
  const [lowest, highest] = LIMITS[name];
  const error = `must be a whole number from ${lowest} to ${highest}`;
  return z
    .number(error)
    .refine((value) => Number.isInteger(value) && value >= lowest && value <= highest, error)
    .optional();
}

const planInput = z.strictObject({
  scenario: z.enum(Object.keys(SCENARIOS) as Scenario[]),
  rate: limited('rate'),
  count: limited('count'),
  durationSeconds: limited('durationSeconds'),
  failurePercent: limited('failurePercent'),
  minWorkers: limited('minWorkers'),
  maxWorkers: limited('maxWorkers'),
  killEverySeconds: limited('killEverySeconds'),
});

function refusal(message: string): WaybillError {
  return new WaybillError('BAD_USER_INPUT', message);
}

/** Fills in what the input leaves to its scenario. */
export function parsePlan(input: unknown): Plan {
  const { scenario, durationSeconds, ...given } = parseInput(planInput, input);
  const { about: _about, ...usual } = SCENARIOS[scenario];
  const plan = { scenario, ...usual, ...DEFAULT_WORKERS, ...given, killEverySeconds: given.killEverySeconds ?? null };
  if (plan.minWorkers > plan.maxWorkers) throw refusal('The fewest workers must not be more than the most.');
  if (!durationSeconds) return plan;
  if (given.count) throw refusal('Give a count or a duration, not both.');
  const count = plan.rate * durationSeconds;
  if (count > LIMITS.count[1]) {
    throw refusal(`That rate and duration make ${count} orders, and a scenario has at most ${LIMITS.count[1]}.`);
  }
  return { ...plan, count };
}
