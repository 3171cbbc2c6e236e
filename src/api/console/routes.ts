import { deploymentRoutes } from './deployments.js';
import { diagramRoutes } from './diagrams.js';
import { historyRoutes } from './history.js';
import { runActionRoutes } from './run-actions.js';
import { runRoutes } from './runs.js';
import { scheduleRoutes } from './schedules.js';
import { sessionRoutes } from './session.js';
import { statisticsRoutes } from './statistics.js';
import { taskQueueRoutes } from './task-queues.js';

export const ROUTES = [
  ...sessionRoutes,
  ...runRoutes,
  ...historyRoutes,
  ...runActionRoutes,
  ...taskQueueRoutes,
  ...deploymentRoutes,
  ...scheduleRoutes,
  ...statisticsRoutes,
  ...diagramRoutes,
];

/** The browser takes each route's path, input and result from this type. */
export type ConsoleRoute = (typeof ROUTES)[number];
