import { Zap } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Schema, Selected } from '../../shared/graphql.js';
import { Empty } from '../../shared/parts.js';
import { list, Listing, NEWEST_FIRST } from '../graphql.js';
import { Dialog } from '../ui/actions.js';
import { Time } from '../ui/format.js';
import { Json } from '../ui/json.js';
import type { Column } from '../ui/table.js';
import { Deliveries, DELIVERY } from './deliveries.js';

/** What people know an entity by, in the order of preference. */
const NAMING_FIELDS = ['reference', 'sku', 'code', 'name', 'workflowId'];

export const EVENT = { id: true, type: true, entityId: true, time: true, before: true, after: true } as const;
const ROW = { ...EVENT, deliveries: DELIVERY } as const;

type LoggedEvent = Selected<Schema.Event, typeof EVENT>;
type Row = Selected<Schema.Event, typeof ROW>;

const ABOUT: Column<Row> = { title: 'About', cell: subjectOf };
const COLUMNS: Column<Row>[] = [
  { title: 'Time', cell: ({ time }) => <Time time={time} /> },
  { title: 'Event', cell: (event) => <EventLink event={event} /> },
  ABOUT,
  { title: 'What it did', cell: ({ deliveries }) => <Deliveries deliveries={deliveries} /> },
];

/** Events, newest first, each with what it started or signalled. */
export function EventLog({ type, entityId }: { type?: string | undefined; entityId?: string | undefined }): VNode {
  const where = { type: type ? { startsWith: type } : undefined, entityId: entityId ? { eq: entityId } : undefined };
  return (
    <Listing
      of={list('events', { where, orderBy: NEWEST_FIRST }, ROW)}
      columns={COLUMNS.filter((column) => !entityId || column !== ABOUT)}
      empty={
        <Empty icon={Zap} title="No events">
          Every change to data raises one.
        </Empty>
      }
    />
  );
}

export function subjectOf({ before, after, entityId }: LoggedEvent): string | null {
  const state = (after ?? before ?? {}) as Record<string, unknown>;
  return NAMING_FIELDS.map((name) => state[name]).find((value) => typeof value === 'string') ?? entityId;
}

export function EventLink({ event }: { event: LoggedEvent }): VNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button class="link" onClick={() => setOpen(true)}>
        {event.type}
      </button>
      {isOpen && (
        <Dialog title={event.type} wide onClose={() => setOpen(false)}>
          <p class="muted">
            <Time time={event.time} /> · event {event.id} {event.entityId && `· entity ${event.entityId}`}
          </p>
          <div class="fields">
            {(['before', 'after'] as const).map(
              (side) =>
                event[side] != null && (
                  <div key={side} class="stack tight">
                    <h3>{side === 'before' ? 'Before' : 'After'}</h3>
                    <Json value={event[side]} />
                  </div>
                ),
            )}
          </div>
        </Dialog>
      )}
    </>
  );
}
