import { pack } from '../protocol/codec.js';
import { type common, history } from '../protocol/proto.js';
import { int, long } from '../protocol/scalars.js';
import type { Settings } from '../settings.js';
import type { Effect } from './effects.js';
import {
  eventMs,
  eventTime,
  makeEvent,
  type Attributes,
  type EventExtras,
  type EventName,
  type HistoryEvent,
} from './events.js';
import type { Parts } from './parts.js';
import { ownTimeMs, type RunHead, type RunParts, type RunState, type WaitingUpdate } from './state.js';
import type { Routing } from './versioning/state.js';

/** Everything that a decision takes from outside its run. */
export interface World {
  readonly settings: Settings;
  readonly namespace: { readonly id: string; readonly name: string; readonly retentionMs: number };
  readonly routing: Routing;
  newId(): string;
  newRunId(): string;
  namespaceId(name: string): string | undefined;
  endpointId(name: string): string | undefined;
  checkSearchAttributes(attributes?: common.ISearchAttributes | null): common.ISearchAttributes | undefined;
  nextCronMs(cron: string, afterMs: number): number;
}

/**
 * One change of one run, by convention `t`. The functions of this folder decide it from the run, the request and the
 * time alone. What they decide collects here, and is either stored whole or, if they throw, dropped whole.
 */
export class Transition {
  readonly head: RunHead;
  readonly parts: RunParts;
  readonly waitingUpdates: Parts<string, WaitingUpdate>;
  readonly events: HistoryEvent[] = [];
  readonly effects: Effect[] = [];
  /** The workflow has something new to see. */
  needsTask = false;
  /** The run's row in visibility is out of date. */
  needsListing = false;

  constructor(
    run: RunState,
    /** The engine's time. */
    readonly wallMs: number,
    readonly world: World,
  ) {
    this.head = { ...run.head };
    this.parts = run.parts;
    this.waitingUpdates = run.waitingUpdates;
  }

  /** The time on the run's own clock. */
  get nowMs(): number {
    return ownTimeMs(this.head, this.wallMs);
  }

  get settings(): Settings {
    return this.world.settings;
  }

  /** Adds an event to the history, and returns it. */
  append<Name extends EventName>(name: Name, attributes: Attributes<Name>, extras?: EventExtras): HistoryEvent {
    const event = makeEvent(this.head.nextEventId++, this.nowMs, name, attributes, extras);
    this.events.push(event);
    return event;
  }

  /** Adds an event that was made earlier, under the next id. */
  adopt(event: HistoryEvent): number {
    const id = this.head.nextEventId;
    if (int(event.eventId) !== id)
      Object.assign(event, { eventId: long(id), eventTime: eventTime(id, eventMs(event)) });
    this.events.push(event);
    return this.head.nextEventId++;
  }

  buffer(event: HistoryEvent): void {
    this.parts.buffered.set(this.parts.buffered.size, pack(history.HistoryEvent, event));
  }
}
