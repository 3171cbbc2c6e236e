import { historyToJSON } from '@temporalio/common/proto-utils';
import type { temporal } from '@temporalio/proto';
import { z } from 'zod';
import { toJson } from '../../temporal/index.js';
import { enumName, fromPageToken, toNumber, toPageToken, toPlainMessage, toTime } from './plain-values.js';
import { route, runKey, type ConsoleCaller } from './route.js';
import type { EventPage, EventView, RunKey } from './views.js';

type HistoryEvent = temporal.api.history.v1.IHistoryEvent;

const PAGE_SIZE = 1000;
const TAIL_PAGE_SIZE = 50;

export const historyRoutes = [
  route('GET', 'run/events', runKey.extend({ pageToken: z.string().optional() }), (caller, { pageToken, ...run }) =>
    readEvents(caller, run, pageToken),
  ),
  route(
    'GET',
    'run/new-events',
    runKey.extend({ after: z.coerce.number<number>().int().min(0) }),
    (caller, { after, ...run }) => readEventsAfter(caller, run, after),
  ),
  route('GET', 'run/history', runKey, exportHistory),
];

export async function readEvents(caller: ConsoleCaller, run: RunKey, pageToken?: string): Promise<EventPage> {
  const page = await readPage(caller, run, fromPageToken(pageToken));
  return { events: page.events.map(toEventView), nextPageToken: toPageToken(page.nextPageToken) };
}

/** Reads from the end, so that following a long open run costs only what is new. */
async function readEventsAfter({ namespace }: ConsoleCaller, execution: RunKey, after: number): Promise<EventView[]> {
  const events: EventView[] = [];
  let nextPageToken: Uint8Array = new Uint8Array();
  do {
    const request = { execution, maximumPageSize: TAIL_PAGE_SIZE, nextPageToken };
    const page = await namespace.call('getWorkflowExecutionHistoryReverse', request);
    for (const event of page.history?.events ?? []) {
      if (toNumber(event.eventId) <= after) return events.reverse();
      events.push(toEventView(event));
    }
    nextPageToken = page.nextPageToken;
  } while (nextPageToken.length > 0);
  return events.reverse();
}

/** In the JSON form that Temporal's replayers and command line read. */
async function exportHistory(caller: ConsoleCaller, run: RunKey): Promise<unknown> {
  let events: HistoryEvent[] = [];
  let nextPageToken: Uint8Array = new Uint8Array();
  do {
    const page = await readPage(caller, run, nextPageToken);
    events = events.concat(page.events);
    nextPageToken = page.nextPageToken;
  } while (nextPageToken.length > 0);
  return JSON.parse(historyToJSON({ events }));
}

async function readPage(
  { namespace }: ConsoleCaller,
  execution: RunKey,
  nextPageToken: Uint8Array,
): Promise<{ events: HistoryEvent[]; nextPageToken: Uint8Array }> {
  const page = await namespace.call('getWorkflowExecutionHistory', {
    execution,
    maximumPageSize: PAGE_SIZE,
    nextPageToken,
  });
  return { events: page.history?.events ?? [], nextPageToken: page.nextPageToken };
}

function toEventView(event: HistoryEvent): EventView {
  const plain = toPlainMessage('temporal.api.history.v1.HistoryEvent', event);
  const attributesName = Object.keys(plain).find((name) => name.endsWith('EventAttributes')) ?? '';
  const summary = event.userMetadata?.summary && toJson(event.userMetadata.summary);
  return {
    id: toNumber(event.eventId),
    type: enumName('EventType', event.eventType),
    time: toTime(event.eventTime) ?? '',
    attributes: (plain[attributesName] ?? {}) as Record<string, unknown>,
    ...(typeof summary === 'string' && { summary }),
  };
}
