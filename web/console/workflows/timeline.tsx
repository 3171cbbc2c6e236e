import {
  ChartNoAxesGantt,
  Cog,
  Cpu,
  Footprints,
  GitFork,
  Network,
  Radio,
  SquarePen,
  Timer,
  UserRound,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RunView } from '../../../src/api/console/views.js';
import { Empty } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { useParameters } from '../router.js';
import { Chips, SearchBox } from '../ui/filters.js';
import { formatDuration, toneOf } from '../ui/format.js';
import { LongList } from '../ui/long-list.js';
import { EventDetails } from './event-list.js';
import { attribute, type Span } from './spans.js';

const ICONS = {
  Activity: Cog,
  Timer,
  Child: GitFork,
  Signal: Radio,
  Update: SquarePen,
  Answer: UserRound,
  Step: Footprints,
  Operation: Network,
  'Workflow task': Cpu,
};
const TICKS = [0, 0.25, 0.5, 0.75];
const TROUBLED = ['Failed', 'TimedOut', 'Retrying', 'Terminated'];

export function Timeline({ run, spans }: { run: RunView; spans: Span[] }): VNode {
  const { find = '', show } = useParameters();
  const [chosenId, choose] = useState<number>();
  if (spans.length === 0) {
    return (
      <Empty icon={ChartNoAxesGantt} title="Nothing to draw">
        Activities, timers, signals, updates and children appear here.
      </Empty>
    );
  }
  const startMs = Date.parse(run.startTime ?? '');
  // A server that skips time is ahead of the browser's clock.
  const endMs = spans.reduce(
    (latest, span) => Math.max(latest, span.endMs ?? span.startMs),
    run.closeTime ? Date.parse(run.closeTime) : Date.now(),
  );
  const originMs = Math.min(startMs, spans[0]?.startMs ?? startMs);
  const lengthMs = Math.max(1, endMs - originMs);
  const percent = (durationMs: number): string => `${(100 * durationMs) / lengthMs}%`;
  const troubled = spans.filter((span) => TROUBLED.includes(statusOf(span, run)));
  const rows = (show ? troubled : spans).filter((span) => span.name.toLowerCase().includes(find.toLowerCase()));
  const chosen = spans.find((span) => span.events[0].id === chosenId);
  return (
    <>
      <div class="toolbar">
        <SearchBox name="find" label="Find by name" />
        <Chips
          name="show"
          label="Show"
          choices={[
            { value: '', label: 'All', count: spans.length },
            { value: 'problems', label: 'Problems', count: troubled.length },
          ]}
        />
      </div>
      <div class="span axis" aria-hidden="true">
        <span>Name</span>
        <span>Status</span>
        <span class="track">
          {TICKS.map((tick) => (
            <span key={tick}>{tick === 0 ? 'Start' : formatDuration(tick * lengthMs)}</span>
          ))}
        </span>
        <span class="number">Took</span>
      </div>
      <LongList label="Timeline" rows={rows}>
        {(span) => {
          const Icon = ICONS[span.kind];
          const status = statusOf(span, run);
          const durationMs = (span.endMs ?? endMs) - span.startMs;
          return (
            <button class={`span tone-${toneOf(status)}`} onClick={() => choose(span.events[0].id)}>
              <span class="span-name" title={`${span.kind}: ${span.name}`}>
                <Icon />
                <span class="clip">{span.name}</span>
              </span>
              <span class="span-status">{toWords(status)}</span>
              <span class="track">
                <i style={{ left: percent(span.startMs - originMs), width: percent(durationMs) }} />
              </span>
              <span class="number muted">{durationMs > 0 && formatDuration(durationMs)}</span>
            </button>
          );
        }}
      </LongList>
      {chosen && (
        <EventDetails
          title={`${chosen.kind}: ${chosen.name}`}
          events={chosen.events}
          onClose={() => choose(undefined)}
        />
      )}
    </>
  );
}

/** History says nothing of an open activity's attempts, nor of what was still open when the run ended. */
function statusOf(span: Span, run: RunView): string {
  if (span.endMs !== undefined) return span.status;
  if (run.closeTime) return 'Unfinished';
  if (span.kind === 'Timer') return 'Waiting';
  const pending = run.pendingActivities.find(
    ({ activityId }) => activityId === attribute(span.events[0], 'activityId'),
  );
  if (pending?.state === 'Paused') return 'Paused';
  return pending?.lastFailure ? 'Retrying' : pending?.state === 'Scheduled' ? 'Waiting' : span.status;
}
