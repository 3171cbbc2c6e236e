import type { EventView, RunView } from '../../../src/api/console/views.js';

export interface RunProps {
  run: RunView;
  /** The history so far. It grows while it loads and while the run goes on. */
  events: EventView[];
}
