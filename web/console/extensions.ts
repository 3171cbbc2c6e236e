// Where a feature adds to the console: a tab on a run's page, or a page of its own.
import { type LucideIcon, Waypoints } from 'lucide-preact';
import type { ComponentType } from 'preact';
import type { EventView, RunView } from '../../src/api/console/views.js';
import { PROCESS_MEMO } from '../../src/sdk/workflow/bpmn/protocol.js';
import { lazy } from './ui/load.js';

export interface RunProps {
  run: RunView;
  /** The history so far. It grows while it loads and while the run goes on. */
  events: EventView[];
}

export interface RunTab {
  title: string;
  /** Whether this run gets the tab. Left out, every run does. */
  appliesTo?: (props: RunProps) => boolean;
  component: ComponentType<RunProps>;
}

export interface PageEntry {
  /** Below `/console/`. A page at `orders/order` lights the menu entry of `orders`. */
  path: string;
  component: ComponentType;
  menu?: { group: 'Operations' | 'Warehouse' | 'Engine' | 'Tools'; title: string; icon: LucideIcon };
  /** It needs only Temporal, so `waybill server start-dev` shows it too. */
  worksOnEngineAlone?: boolean;
}

export const runTabs: RunTab[] = [
  {
    title: 'Diagram',
    appliesTo: ({ run }) => PROCESS_MEMO in run.memo,
    component: lazy(async () => (await import('./bpmn/run-diagram.js')).RunDiagram),
  },
];

export const pages: PageEntry[] = [
  {
    path: 'processes',
    component: lazy(async () => (await import('./bpmn/processes-page.js')).ProcessesPage),
    menu: { group: 'Engine', title: 'Processes', icon: Waypoints },
    worksOnEngineAlone: true,
  },
];
