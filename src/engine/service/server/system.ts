import type { Context } from '../../context.js';
import { Code, ServiceError } from '../../protocol/errors.js';
import { type api, health } from '../../protocol/proto.js';
import { long } from '../../protocol/scalars.js';

/** The release of Temporal's server whose behaviour the engine follows. Clients compare it with what they need. */
const SERVER_VERSION = '1.32.0';

export function getSystemInfo({ settings }: Context): api.IGetSystemInfoResponse {
  return {
    serverVersion: SERVER_VERSION,
    capabilities: {
      signalAndQueryHeader: true,
      internalErrorDifferentiation: true,
      activityFailureIncludeHeartbeat: true,
      supportsSchedules: true,
      encodedFailureAttributes: true,
      buildIdBasedVersioning: true,
      upsertMemo: true,
      eagerWorkflowStart: settings.eagerStart,
      sdkMetadata: true,
      countGroupByExecutionStatus: true,
      nexus: true,
    },
  };
}

export function getClusterInfo({ namespaces }: Context): api.IGetClusterInfoResponse {
  return {
    serverVersion: SERVER_VERSION,
    clusterId: namespaces.all()[0]?.id,
    clusterName: 'active',
    historyShardCount: 1,
    persistenceStore: 'sqlite',
    visibilityStore: 'sqlite',
    initialFailoverVersion: long(1),
    failoverVersionIncrement: long(10),
  };
}

const SERVICES = [
  '',
  'temporal.api.workflowservice.v1.WorkflowService',
  'temporal.api.operatorservice.v1.OperatorService',
];

/** gRPC's health check, of one service or of the whole server. */
export function check(_context: Context, { service }: health.IHealthCheckRequest): health.IHealthCheckResponse {
  if (!SERVICES.includes(service ?? '')) throw new ServiceError(Code.NOT_FOUND, 'unknown service');
  return { status: health.HealthCheckResponse.ServingStatus.SERVING };
}
