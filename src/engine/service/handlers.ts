// Every function that these modules export under the name of an RPC is that RPC's handler.
import * as activityControl from './activities/control.js';
import * as activityTasks from './activities/tasks.js';
import * as buildRules from './versioning/build-rules.js';
import * as deploymentVersions from './versioning/deployment-versions.js';
import * as deployments from './versioning/deployments.js';
import * as batches from './workflows/batches.js';
import * as histories from './workflows/histories.js';
import * as namespaces from './server/namespaces.js';
import * as nexusEndpoints from './nexus/endpoints.js';
import * as nexusTasks from './nexus/tasks.js';
import * as polls from './task-queues/polls.js';
import * as queries from './workflows/queries.js';
import * as reset from './workflows/reset.js';
import * as schedules from './workflows/schedules.js';
import * as searchAttributes from './server/search-attributes.js';
import * as standaloneActivities from './activities/standalone.js';
import * as standaloneOperations from './nexus/standalone.js';
import * as starts from './workflows/starts.js';
import * as system from './server/system.js';
import * as taskQueues from './task-queues/task-queues.js';
import * as timeSkipping from './server/time-skipping.js';
import * as updates from './workflows/updates.js';
import * as workers from './task-queues/workers.js';
import * as visibility from './workflows/visibility.js';
import * as workflowControl from './workflows/control.js';
import * as workflowTasks from './workflows/tasks.js';

export const HANDLERS = {
  ...activityControl,
  ...activityTasks,
  ...buildRules,
  ...deploymentVersions,
  ...deployments,
  ...batches,
  ...histories,
  ...namespaces,
  ...nexusEndpoints,
  ...nexusTasks,
  ...polls,
  ...queries,
  ...reset,
  ...schedules,
  ...searchAttributes,
  ...standaloneActivities,
  ...standaloneOperations,
  ...starts,
  ...system,
  ...taskQueues,
  ...timeSkipping,
  ...updates,
  ...workers,
  ...visibility,
  ...workflowControl,
  ...workflowTasks,
};
