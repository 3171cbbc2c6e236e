import type { VNode } from 'preact';
import './charts.css';
import { formatCount } from './format.js';

interface FigureProps {
  title: string;
  note: string;
  value: number | undefined;
  isBad?: boolean;
  /** Where to see what it counts. */
  to: string;
}

export function Figure({ title, note, value, isBad, to }: FigureProps): VNode {
  return (
    <a class="card figure" href={to} data-bad={isBad}>
      <span>{title}</span>
      <strong>{value === undefined ? '–' : formatCount(value)}</strong>
      <small>{note}</small>
    </a>
  );
}
