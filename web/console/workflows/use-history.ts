import { useRef, useState } from 'preact/hooks';
import type { EventView, RunView } from '../../../src/api/console/views.js';
import { get } from '../api.js';
import { useLoad } from '../ui/load.js';

/** A run's events: read once page by page, each shown as it comes, and after that only what is new. */
export function useHistory(run: RunView): { events: EventView[]; error: unknown } {
  const { workflowId, runId, historyLength } = run;
  const [events, setEvents] = useState<EventView[]>([]);
  const read = useRef({
    events,
    isPaged: false,
    pageToken: undefined as string | undefined,
    queue: Promise.resolve(),
  }).current;

  const append = (more: EventView[]): void => {
    // A server may append the events of a workflow task that it has not stored, and later reuse their ids.
    const isStored = (event: EventView): boolean => event.id <= historyLength;
    read.events = read.events.concat(more.filter((event) => event.id > read.events.length && isStored(event)));
    setEvents(read.events);
  };
  const catchUp = async (): Promise<void> => {
    while (!read.isPaged) {
      const page = await get('run/events', { workflowId, runId, pageToken: read.pageToken });
      append(page.events);
      read.pageToken = page.nextPageToken ?? undefined;
      read.isPaged = !page.nextPageToken || read.events.length >= historyLength;
    }
    if (read.events.length >= historyLength) return;
    append(await get('run/new-events', { workflowId, runId, after: read.events.length }));
  };
  const { error } = useLoad(() => (read.queue = read.queue.then(catchUp, catchUp)), [historyLength]);
  return { events, error };
}
