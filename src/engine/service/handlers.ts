// Every function that these modules export under the name of an RPC is that RPC's handler.
import * as activityControl from './activity-control.js';
import * as activityTasks from './activity-tasks.js';
import * as buildRules from './build-rules.js';
import * as deploymentVersions from './deployment-versions.js';
import * as deployments from './deployments.js';
import * as batches from './batches.js';
import * as histories from './histories.js';
import * as namespaces from './namespaces.js';
import * as nexusEndpoints from './nexus-endpoints.js';
import * as nexusTasks from './nexus-tasks.js';
import * as polls from './polls.js';
import * as queries from './queries.js';
import * as reset from './reset.js';
import * as schedules from './schedules.js';
import * as searchAttributes from './search-attributes.js';
import * as standaloneActivities from './standalone-activities.js';
import * as standaloneOperations from './standalone-operations.js';
import * as starts from './starts.js';
import * as system from './system.js';
import * as taskQueues from './task-queues.js';
import * as timeSkipping from './time-skipping.js';
import * as updates from './updates.js';
import * as workers from './workers.js';
import * as visibility from './visibility.js';
import * as workflowControl from './workflow-control.js';
import * as workflowTasks from './workflow-tasks.js';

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
