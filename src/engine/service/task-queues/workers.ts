import type { Context } from '../../context.js';
import { workerFilter } from '../../matching/worker-query.js';
import { notFound } from '../../protocol/errors.js';
import type { api, worker } from '../../protocol/proto.js';
import { long } from '../../protocol/scalars.js';
import { pageByName } from '../pages.js';

export function recordWorkerHeartbeat(
  { namespaces, workers }: Context,
  request: api.IRecordWorkerHeartbeatRequest,
): api.IRecordWorkerHeartbeatResponse {
  workers.record(namespaces.require(request.namespace).key, request.workerHeartbeat);
  return {};
}

export function listWorkers(context: Context, request: api.IListWorkersRequest): api.IListWorkersResponse {
  const { items, nextPageToken } = pageByName(matches(context, request), (one) => one.workerInstanceKey, request);
  return {
    workersInfo: items.map((workerHeartbeat) => ({ workerHeartbeat })),
    workers: items.map((heartbeat) => Object.assign({}, heartbeat, heartbeat.hostInfo)),
    nextPageToken,
  };
}

export function countWorkers(context: Context, request: api.ICountWorkersRequest): api.ICountWorkersResponse {
  return { count: long(matches(context, request).length) };
}

export function describeWorker(
  { namespaces, workers }: Context,
  request: api.IDescribeWorkerRequest,
): api.IDescribeWorkerResponse {
  const workerHeartbeat = workers.find(namespaces.require(request.namespace).key, request.workerInstanceKey ?? '');
  if (!workerHeartbeat) throw notFound(`Worker ${request.workerInstanceKey} not found`);
  return { workerInfo: { workerHeartbeat } };
}

function matches({ namespaces, workers }: Context, request: api.ICountWorkersRequest): worker.WorkerHeartbeat[] {
  return workers.all(namespaces.require(request.namespace).key).filter(workerFilter(request.query));
}
