import { randomUUID } from 'node:crypto';

const COUNTER_SIZE = 0x1000;
let lastMs = 0;
let counter = 0;

/** Makes later ids sort after this one, although the clock may have gone back since it was made. */
export function continueIdsAfter(id: string): void {
  const madeMs = Number.parseInt(id.slice(0, 8) + id.slice(9, 13), 16);
  if (madeMs >= lastMs) [lastMs, counter] = [madeMs + 1, 0];
}

/** A version 7 UUID. Those of one process sort in the order they were made, which also keeps index writes local. */
export function newId(): string {
  const nowMs = Date.now();
  if (nowMs > lastMs || ++counter === COUNTER_SIZE) {
    lastMs = Math.max(nowMs, lastMs + 1);
    counter = 0;
  }
  const time = lastMs.toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${counter.toString(16).padStart(3, '0')}${randomUUID().slice(18)}`;
}
