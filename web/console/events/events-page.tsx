import { MailCheck, Plug, RotateCw } from 'lucide-preact';
import type { VNode } from 'preact';
import { query, type Schema, type Selected, send } from '../../shared/graphql.js';
import { Empty } from '../../shared/parts.js';
import { randomId } from '../../shared/request.js';
import { change, list, Listing } from '../graphql.js';
import { href, useParameters } from '../router.js';
import { Action, QuickAction } from '../ui/actions.js';
import { SearchBox } from '../ui/filters.js';
import { Time } from '../ui/format.js';
import { Page, Tabs } from '../ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from '../ui/load.js';
import { Table } from '../ui/table.js';
import { DELIVERY, Target } from './deliveries.js';
import { EVENT, EventLink, EventLog, subjectOf } from './event-log.js';

const DEAD_LETTERS = { where: { outcome: { eq: 'FAILED' } } } as const;
const REGISTRATION = { name: true, taskQueue: true, triggers: { event: true, kind: true, filter: true } } as const;

type Registration = Selected<Schema.Registration, typeof REGISTRATION>;

export function EventsPage(): VNode {
  const { type, entity } = useParameters();
  const dead = useLoad(() => send(query('eventDeliveries', DEAD_LETTERS, { totalCount: true })), [], LIVE_MS);
  const log = (
    <>
      <div class="toolbar">
        <SearchBox name="type" label="Type starts with" />
        <SearchBox name="entity" label="Entity ID" />
      </div>
      <EventLog type={type?.trim()} entityId={entity?.trim()} />
    </>
  );
  return (
    <Page title="Events" about="Every change, and the workflows that it started or signalled.">
      <Tabs
        tabs={[
          { title: 'Log', content: log },
          { title: 'Dead letters', count: dead.data?.totalCount, content: <DeadLetters /> },
          { title: 'Triggers', content: <Triggers /> },
        ]}
      />
    </Page>
  );
}

function DeadLetters(): VNode {
  return (
    <Listing
      of={list('eventDeliveries', DEAD_LETTERS, { ...DELIVERY, event: EVENT })}
      empty={
        <Empty icon={MailCheck} tone="good" title="No dead letters">
          A delivery that keeps failing waits here until it is replayed.
        </Empty>
      }
      columns={[
        { title: 'Time', cell: ({ event }) => <Time time={event.time} /> },
        {
          title: 'Event',
          cell: ({ event }) => (
            <>
              <EventLink event={event} />
              <small>{subjectOf(event)}</small>
            </>
          ),
        },
        { title: 'For', cell: (delivery) => <Target delivery={delivery} /> },
        { title: 'Error', cell: ({ error }) => error },
        { title: 'Attempts', kind: 'number', cell: ({ attempts }) => attempts },
        { title: 'Actions', kind: 'actions', cell: ({ id }) => <DeadLetterActions id={id} /> },
      ]}
    />
  );
}

function DeadLetterActions({ id }: { id: string }): VNode {
  const replay = async (): Promise<string> => {
    const { outcome, error } = await change('replayDelivery', { id }, randomId(), { outcome: true, error: true });
    if (outcome !== 'PENDING' && error) throw new Error(error);
    return 'The delivery is being tried again.';
  };
  return (
    <>
      <QuickAction label="Replay" icon={RotateCw} act={replay} />
      <Action
        label="Discard"
        look="quiet"
        title="Discard this delivery?"
        danger
        act={({ requestId }) => change('discardDelivery', { id }, requestId).then(() => 'The delivery was discarded.')}
      >
        <p>The event is never delivered to this target. That cannot be undone.</p>
      </Action>
    </>
  );
}

function Triggers(): VNode {
  const registrations = useLoad(() => send(query('registrations', {}, REGISTRATION)), [], LIVE_MS);
  const triggersOf =
    (kind: Schema.Trigger['kind']) =>
    ({ triggers }: Registration) => {
      const chosen = triggers.filter((trigger) => trigger.kind === kind);
      if (chosen.length === 0) return null;
      return chosen.map(({ event, filter }, index) => (
        <div key={index}>
          {event}
          {filter && (
            <small>
              if <code>{filter}</code>
            </small>
          )}
        </div>
      ));
    };
  return (
    <Loaded from={registrations}>
      {(rows) => (
        <Table
          rows={rows}
          empty={
            <Empty icon={Plug} title="No workflow is registered">
              A worker registers its workflows when it starts.
            </Empty>
          }
          columns={[
            { title: 'Workflow', cell: ({ name }) => <a href={href('workflows', { type: name })}>{name}</a> },
            { title: 'Started by', cell: triggersOf('START') },
            { title: 'Signalled by', cell: triggersOf('INTERMEDIATE') },
            { title: 'Task queue', cell: ({ taskQueue }) => taskQueue },
          ]}
        />
      )}
    </Loaded>
  );
}
