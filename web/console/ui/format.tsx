import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Badge } from '../../shared/parts.js';
import type { Tone } from '../../shared/theme.js';
import { toWords } from '../../shared/words.js';

const CLOCK = { hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' } as const;
const thisYear = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', ...CLOCK });
const otherYear = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', year: 'numeric', ...CLOCK });

const TONES: Record<string, Tone> = Object.fromEntries(
  Object.entries({
    info: ['Running', 'Started', 'Open', 'Signalled', 'Current', 'Received', 'Waiting', 'Expected'],
    good: ['Completed', 'Picked', 'Shipped', 'Active', 'Fired', 'Delivered', 'Closed'],
    warn: [
      'Paused',
      'Pending',
      'Picking',
      'Receiving',
      'Ramping',
      'Draining',
      'Retrying',
      'Refused',
      'Already running',
      'Timed out',
    ],
    bad: ['Failed', 'Terminated'],
  }).flatMap(([tone, statuses]) => statuses.map((status) => [status, tone as Tone])),
);

export function toneOf(status: string): Tone {
  return TONES[toWords(status)] ?? 'neutral';
}

export function Status({ status }: { status: string }): VNode {
  return <Badge tone={toneOf(status)}>{toWords(status)}</Badge>;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatDuration(durationMs: number): string {
  if (durationMs < 1000) return `${Math.max(0, Math.round(durationMs))} ms`;
  if (durationMs < 9950) return `${Number((durationMs / 1000).toFixed(1))} s`;
  const seconds = Math.round(durationMs / 1000);
  const parts = [
    [Math.floor(seconds / 86_400), 'd'],
    [Math.floor(seconds / 3600) % 24, 'h'],
    [Math.floor(seconds / 60) % 60, 'min'],
    [seconds % 60, 's'],
  ] as const;
  const largest = parts.findIndex(([amount]) => amount > 0);
  return parts
    .slice(largest, parts[0][0] >= 10 ? 1 : largest + 2)
    .filter(([amount]) => amount > 0)
    .map((part) => part.join(' '))
    .join(' ');
}

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function formatTime(time: string | number): string {
  const date = new Date(time);
  return (date.getFullYear() === new Date().getFullYear() ? thisYear : otherYear).format(date);
}

/** In the browser's time zone; the exact time in UTC is the tooltip. */
export function Time({ time }: { time: string | null | undefined }): VNode {
  if (!time) return <span class="muted">–</span>;
  return (
    <time dateTime={time} title={time}>
      {formatTime(time)}
    </time>
  );
}

/** `in 4 s` or `2 min ago`, kept up to date. */
export function Relative({ time }: { time: string | null | undefined }): VNode {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  if (!time) return <span class="muted">–</span>;
  const seconds = Math.round((Date.parse(time) - Date.now()) / 1000);
  const size = Math.abs(seconds);
  const span = formatDuration((size < 60 ? size : size - (size % 60)) * 1000);
  return (
    <time dateTime={time} title={formatTime(time)}>
      {seconds === 0 ? 'now' : seconds > 0 ? `in ${span}` : `${span} ago`}
    </time>
  );
}

/** A bar filled to `share`, from 0 to 1, with its figure beside it. */
export function Meter({ share, label, tone = 'info' }: { share: number; label: string; tone?: Tone }): VNode {
  return (
    <div class={`meter tone-${tone}`}>
      <span>
        <i style={{ width: `${Math.min(1, share || 0) * 100}%` }} />
      </span>
      {label}
    </div>
  );
}

export function Tags({ tags }: { tags: string[] }): VNode {
  return (
    <span class="row tags">
      {tags.map((tag) => (
        <span key={tag} class="tag">
          {tag}
        </span>
      ))}
    </span>
  );
}

export const PRIORITIES = ['Highest', 'High', 'Normal', 'Low', 'Lowest'];

export function Priority({ priority }: { priority: number }): VNode {
  const name = PRIORITIES[priority - 1] ?? priority;
  return priority < 3 ? <Badge tone="warn">{name}</Badge> : <span>{name}</span>;
}
