import { setTimeout as sleep } from 'node:timers/promises';
import proto from '@temporalio/proto';
import { z } from 'zod';
import { newId, WaybillError } from '../database/index.js';
import { hasStatus, Status } from './errors.js';
import type { Namespace } from './namespace.js';
import { firstValue, toJson } from './payloads.js';
import { queryRun } from './query.js';
import { findRun, isOpen } from './runs.js';
import { RUN_ENDED, sendUpdate } from './update.js';

// The protocol of Temporal's workflow streams, which is the same in each of its SDKs.
const POLL_UPDATE = '__temporal_workflow_stream_poll';
const OFFSET_QUERY = '__temporal_workflow_stream_offset';
const pollResult = z.object({
  items: z.array(z.object({ topic: z.string(), data: z.string(), offset: z.int() })),
  next_offset: z.int(),
  more_ready: z.boolean().default(false),
});

const POLL_TIMEOUT_MS = 30_000;
/** Each poll adds to the workflow's history, so items get a moment to gather. */
const POLL_PAUSE_MS = 50;

export interface StreamItem {
  offset: number;
  topic: string;
  value: unknown;
}

/** How many items the stream has ever had. */
export async function streamLength(namespace: Namespace, workflowId: string): Promise<number> {
  try {
    return Number(await queryRun(namespace, { workflowId }, OFFSET_QUERY));
  } catch (error) {
    if (!hasStatus(error, Status.INVALID_ARGUMENT)) throw error;
    throw new WaybillError('NOT_FOUND', `The workflow ${workflowId} has no stream: ${error.reason}`);
  }
}

/** Gives the items from `offset` on, in batches, through continue-as-new. Returns the status with which the workflow ends. */
export async function* readStream(
  namespace: Namespace,
  workflowId: string,
  offset: number,
): AsyncGenerator<StreamItem[], string> {
  let isBehind = false;
  for (;;) {
    // A run takes 10 updates at a time, and an abandoned poll stays open. Under an id made of the offset, and with
    // topics filtered here, all who are up to date share one poll. Offset 0 stands for the oldest item still kept.
    const updateId = isBehind ? newId() : `waybill-stream-${offset}`;
    const args = [{ topics: [], from_offset: isBehind ? 0 : offset }];
    const outcome = await sendUpdate(namespace, { workflowId, updateId, name: POLL_UPDATE, args }, POLL_TIMEOUT_MS);
    if (outcome === 'pending') continue;
    const failureType = outcome?.failureType;
    let hasMore = false;

    if (!outcome || failureType === RUN_ENDED) {
      const run = await findRun(namespace, workflowId);
      if (!isOpen(run) && run?.status !== 'CONTINUED_AS_NEW') return run?.status ?? 'TERMINATED';
    } else if (failureType === 'TruncatedOffset') {
      isBehind = true;
    } else if (!outcome.failure) {
      const polled = pollResult.parse(firstValue(outcome.success));
      yield polled.items.map(({ data, ...item }) => ({ ...item, value: decode(data) }));
      [offset, hasMore, isBehind] = [polled.next_offset, polled.more_ready, false];
    } else if (failureType !== 'StreamDraining') {
      throw new WaybillError('CONFLICT', `The stream cannot be read: ${outcome.failure.message}`);
    }
    if (!hasMore) await sleep(POLL_PAUSE_MS);
  }
}

function decode(data: string): unknown {
  return toJson(proto.temporal.api.common.v1.Payload.decode(Buffer.from(data, 'base64')));
}
