import { EventType } from '../protocol/enums.js';
import type { enums, history } from '../protocol/proto.js';
import { long, timestamp } from '../protocol/scalars.js';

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

export function makeEvent<Name extends EventName>(
  id: number,
  timeMs: number,
  name: Name,
  attributes: Attributes<Name>,
  extras?: EventExtras,
): HistoryEvent {
  const { type, field } = KINDS.get(name)!;
  return { eventId: long(id), eventTime: timestamp(timeMs), eventType: type, ...extras, [field]: attributes };
}
