import type { Priority } from '../protocol/checks.js';

export const LEVELS = [1, 2, 3, 4, 5] as const;
const DEFAULT_LEVEL = 3;
const MIN_WEIGHT = 0.001;
const MAX_WEIGHT = 1000;

/** Lower levels go first. */
export function levelOf(priority: Priority | undefined): number {
  return Math.min(priority?.priorityKey || DEFAULT_LEVEL, LEVELS.length);
}

export function clampedWeight(weight: number | undefined): number {
  return Math.min(Math.max(weight || 1, MIN_WEIGHT), MAX_WEIGHT);
}
