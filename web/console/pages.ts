import { CalendarClock, GitBranch, LayoutDashboard, ListOrdered, Workflow } from 'lucide-preact';
import { settings } from '../shared/settings.js';
import { pages as addedPages, type PageEntry } from './extensions.js';
import { SchedulesPage } from './operations/schedules-page.js';
import { TaskQueuesPage } from './operations/task-queues-page.js';
import { VersionsPage } from './operations/versions-page.js';
import { OverviewPage } from './overview/overview-page.js';
import { RunPage } from './workflows/run-page.js';
import { WorkflowsPage } from './workflows/workflows-page.js';

const enginePages: PageEntry[] = [
  { path: '', component: OverviewPage, menu: { group: 'Operations', title: 'Overview', icon: LayoutDashboard } },
  { path: 'workflows', component: WorkflowsPage, menu: { group: 'Operations', title: 'Workflows', icon: Workflow } },
  { path: 'workflows/run', component: RunPage },
  {
    path: 'task-queues',
    component: TaskQueuesPage,
    menu: { group: 'Engine', title: 'Task queues', icon: ListOrdered },
  },
  { path: 'versions', component: VersionsPage, menu: { group: 'Engine', title: 'Versions', icon: GitBranch } },
  { path: 'schedules', component: SchedulesPage, menu: { group: 'Engine', title: 'Schedules', icon: CalendarClock } },
];

export const pages: PageEntry[] = [
  ...enginePages,
  ...addedPages.filter((page) => page.worksOnEngineAlone || !settings.engineOnly),
];
