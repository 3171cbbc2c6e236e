import { Download } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { EventView, FailureView } from '../../../src/api/console/views.js';
import { toWords } from '../../shared/words.js';
import { get } from '../api.js';
import type { RunProps } from './run-props.js';
import { useParameters } from '../router.js';
import { Dialog, QuickAction } from '../ui/actions.js';
import { SearchBox } from '../ui/filters.js';
import { plural, Time } from '../ui/format.js';
import { download, Json } from '../ui/json.js';
import { LongList } from '../ui/long-list.js';
import { Failure } from './failure.js';
import { attribute, subjectOf } from './spans.js';

export function EventList({ run, events }: RunProps): VNode {
  const search = useParameters().event?.trim().toLowerCase() ?? '';
  const [chosen, choose] = useState<EventView>();
  const rows = useMemo(() => (search ? events.filter((event) => matches(event, search)) : events), [events, search]);
  const save = async (): Promise<string> => {
    const history = await get('run/history', { workflowId: run.workflowId, runId: run.runId });
    download(`${run.workflowId}.json`, JSON.stringify(history, null, 2));
    return 'The history was downloaded.';
  };
  return (
    <>
      <div class="toolbar">
        <SearchBox name="event" label="Find by number, type or content" />
        <span class="muted">{plural(rows.length, 'event')}</span>
        <QuickAction label="Download history" icon={Download} onlyReads act={save} />
      </div>
      <LongList label="Events" rows={rows}>
        {(event) => (
          <button class="event" data-failed={/Failed|TimedOut/.test(event.type)} onClick={() => choose(event)}>
            <span class="number muted">{event.id}</span>
            <span class="muted">
              <Time time={event.time} />
            </span>
            <strong class="clip">{toWords(event.type)}</strong>
            <span class="clip muted">{subjectOf(event)}</span>
          </button>
        )}
      </LongList>
      {chosen && <EventDetails title={`Event ${chosen.id}`} events={[chosen]} onClose={() => choose(undefined)} />}
    </>
  );
}

export function EventDetails(props: { title: string; events: EventView[]; onClose: () => void }): VNode {
  return (
    <Dialog title={props.title} wide onClose={props.onClose}>
      {props.events.map((event) => (
        <EventDetail key={event.id} event={event} isAlone={props.events.length === 1} />
      ))}
    </Dialog>
  );
}

function EventDetail({ event, isAlone }: { event: EventView; isAlone: boolean }): VNode {
  const find = <Value,>(...paths: string[]): Value | undefined =>
    paths.map((path) => attribute<Value>(event, path)).find(Boolean);
  const failure = find<FailureView>('failure', 'lastFailure', 'outcome.failure');
  const payloads = find<unknown>('input', 'result', 'acceptedRequest.input.args', 'outcome.success');
  return (
    <div class="stack tight">
      <div class="row">
        <h3 class="grow">
          {event.id}. {toWords(event.type)}
        </h3>
        <span class="muted">
          <Time time={event.time} />
        </span>
      </div>
      {failure && <Failure failure={failure} />}
      {payloads !== undefined && (
        <Json value={Array.isArray(payloads) && payloads.length === 1 ? payloads[0] : payloads} />
      )}
      <details open={isAlone && payloads === undefined}>
        <summary>All attributes</summary>
        <Json value={event.attributes} />
      </details>
    </div>
  );
}

function matches(event: EventView, search: string): boolean {
  if (String(event.id) === search) return true;
  return `${event.type} ${toWords(event.type)} ${event.summary ?? ''} ${JSON.stringify(event.attributes)}`
    .toLowerCase()
    .includes(search);
}
