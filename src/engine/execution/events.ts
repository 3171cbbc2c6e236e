import { EventType } from '../protocol/enums.js';
import type { enums, history, protobuf } from '../protocol/proto.js';
import { int, long } from '../protocol/scalars.js';

export type HistoryEvent = history.IHistoryEvent;

/** `TimerFired` for the event whose attributes are in `timerFiredEventAttributes`. */
export type EventName = {
  [Field in keyof HistoryEvent]-?: Field extends `${infer Name}EventAttributes` ? Capitalize<Name> : never;
}[keyof HistoryEvent];

export type Attributes<Name extends EventName> = NonNullable<
  HistoryEvent[`${Uncapitalize<Name>}EventAttributes` & keyof HistoryEvent]
>;

export type Started = Attributes<'WorkflowExecutionStarted'>;

/** What an event carries besides its attributes. */
export type EventExtras = Pick<HistoryEvent, 'userMetadata' | 'links' | 'workerMayIgnore' | 'eventGroupMarkers'>;

const KINDS = new Map(
  Object.entries(EventType).map(([constant, type]): [string, { type: enums.EventType; field: string }] => {
    const camel = constant.toLowerCase().replaceAll(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    return [camel.charAt(0).toUpperCase() + camel.slice(1), { type, field: `${camel}EventAttributes` }];
  }),
);

/** With a nanosecond for each event after these, even the longest history stays within the millisecond. */
const EVENTS_A_MICROSECOND_APART = 470;

/**
 * The engine counts in milliseconds, but no two events of a run have the same time. The digits below the millisecond
 * come from the event's id, so an event that is made again gets the same ones.
 */
export function eventTime(id: number, timeMs: number): protobuf.ITimestamp {
  const earlier = Math.max(id - 1, 0);
  const fineNanos = earlier + 999 * Math.min(earlier, EVENTS_A_MICROSECOND_APART);
  const wholeMs = Math.floor(timeMs);
  return { seconds: long(Math.floor(wholeMs / 1000)), nanos: (wholeMs % 1000) * 1e6 + fineNanos };
}

/** The engine's time at which the event was made. */
export function eventMs({ eventTime: time }: HistoryEvent): number {
  return int(time?.seconds) * 1000 + Math.floor((time?.nanos ?? 0) / 1e6);
}

export function makeEvent<Name extends EventName>(
  id: number,
  timeMs: number,
  name: Name,
  attributes: Attributes<Name>,
  extras?: EventExtras,
): HistoryEvent {
  const { type, field } = KINDS.get(name)!;
  return { eventId: long(id), eventTime: eventTime(id, timeMs), eventType: type, ...extras, [field]: attributes };
}
