// The first workflow task that each worker build completed, so that a run can be reset to before a bad build.
import type { workflow } from '../../protocol/proto.js';
import { int, long, timestamp, timestampMs } from '../../protocol/scalars.js';
import { versionFromMessage } from '../../versioning/version.js';
import type { Attributes } from '../events.js';
import type { ResetPoint } from '../state.js';
import type { Transition } from '../transition.js';
import { listVersions, settleVersion } from '../versioning/versioning.js';

const MAX_RESET_POINTS = 20;

export function noteBuild(t: Transition, completed: Attributes<'WorkflowTaskCompleted'>, eventId: number): void {
  const { workerVersion: stamp, deploymentVersion } = completed;
  const buildId = deploymentVersion?.buildId ?? stamp?.buildId ?? '';
  settleVersion(t, completed);
  const binaryChecksum = completed.binaryChecksum ?? '';
  const points = t.head.resetPoints ?? [];
  const isKnown = points.some((point) => point.buildId === buildId && point.binaryChecksum === binaryChecksum);
  if (!isKnown) {
    const point = { buildId, binaryChecksum, runId: t.head.runId, eventId, ms: t.nowMs };
    t.head.resetPoints = [...points, point].slice(-MAX_RESET_POINTS);
  }
  if (isKnown && t.head.lastStartedId > 0) return;
  const build = stamp?.buildId ? `${stamp.useVersioning ? '' : 'un'}versioned:${stamp.buildId}` : '';
  listVersions(t, { build, used: versionFromMessage(deploymentVersion) });
}

export function resetPointsOf(message: workflow.IResetPoints | null | undefined): ResetPoint[] | undefined {
  return message?.points?.map((point) => ({
    buildId: point.buildId ?? '',
    binaryChecksum: point.binaryChecksum ?? '',
    runId: point.runId ?? '',
    eventId: int(point.firstWorkflowTaskCompletedId),
    ms: timestampMs(point.createTime),
    expiresMs: timestampMs(point.expireTime) || undefined,
  }));
}

export function resetPointsMessage(points: readonly ResetPoint[] | undefined): workflow.IResetPoints | undefined {
  if (!points) return undefined;
  return {
    points: points.map(({ buildId, binaryChecksum, runId, eventId, ms, expiresMs }) => ({
      buildId,
      binaryChecksum,
      runId,
      firstWorkflowTaskCompletedId: long(eventId),
      createTime: timestamp(ms),
      expireTime: timestamp(expiresMs),
      resettable: true,
    })),
  };
}

/** The points that the next run inherits. Each lasts as long as the history that it points into. */
export function inheritedResetPoints(t: Transition): workflow.IResetPoints | undefined {
  const expiresMs = t.nowMs + t.world.namespace.retentionMs;
  const points = t.head.resetPoints?.map((point) => ({ ...point, expiresMs: point.expiresMs ?? expiresMs }));
  return resetPointsMessage(points?.filter((point) => point.expiresMs > t.nowMs));
}
