// A version of workers is a string: `deployment:build` under Worker Deployments, `:build` under build-id rules, and
// empty for unversioned workers. Deployment names have no colon, so the three cannot be confused.
import { invalidArgument } from '../protocol/errors.js';
import { enums, type common, type deployment } from '../protocol/proto.js';

export const UNVERSIONED = '';
/** How the older string fields of the API spell it. */
const UNVERSIONED_TEXT = '__unversioned__';
const MAX_NAME_BYTES = 480;
const MAX_RULE_BUILD_ID_BYTES = 255;

/** How a worker says what it is, when it polls and when it answers. */
export interface VersionClaim {
  readonly deploymentOptions?: deployment.IWorkerDeploymentOptions | null;
  readonly versionCapabilities?: common.IWorkerVersionStamp | null;
}

export function versionOf(deploymentName: string, buildId: string): string {
  return buildId && `${deploymentName}:${buildId}`;
}

export function deploymentOf(version: string): string {
  return version.slice(0, Math.max(version.indexOf(':'), 0));
}

export function buildOf(version: string): string {
  return version.slice(version.indexOf(':') + 1);
}

export function isDeploymentVersion(version: string | undefined): version is string {
  return Boolean(version) && !version?.startsWith(':');
}

export function versionMessage(version: string | undefined): deployment.IWorkerDeploymentVersion | undefined {
  return isDeploymentVersion(version)
    ? { deploymentName: deploymentOf(version), buildId: buildOf(version) }
    : undefined;
}

/** How events name a worker under build-id rules. */
export function ruleStamp(version: string | undefined): common.IWorkerVersionStamp | undefined {
  return version?.startsWith(':') ? { buildId: version.slice(1), useVersioning: true } : undefined;
}

export function versionFromMessage(message: deployment.IWorkerDeploymentVersion | null | undefined): string {
  return versionOf(message?.deploymentName ?? '', message?.buildId ?? '');
}

/** For the API's older string fields. */
export function versionText(version: string): string {
  return version ? version.replace(':', '.') : UNVERSIONED_TEXT;
}

export function versionFromText(text: string): string {
  if (text === UNVERSIONED_TEXT) return UNVERSIONED;
  const [, name, buildId] = /^([^.:]+)[.:](.+)$/s.exec(text) ?? [];
  if (name && buildId) return checkedVersion({ deploymentName: name, buildId });
  throw invalidArgument(`invalid version string "${text}", expected format is "<deployment_name>.<build_id>"`);
}

export function checkedVersion(message: deployment.IWorkerDeploymentVersion | null | undefined): string {
  if (!message) throw invalidArgument('deployment version cannot be empty');
  return versionOf(checkedDeploymentName(message.deploymentName), checkedPart(message.buildId, 'BuildID'));
}

export function checkedDeploymentName(name: string | null | undefined): string {
  const separator = /[.:]/.exec(name ?? '');
  if (separator) throw invalidArgument(`worker deployment name cannot contain '${separator[0]}'`);
  return checkedPart(name, 'WorkerDeploymentName');
}

function checkedPart(text: string | null | undefined, field: string): string {
  if (!text) throw invalidArgument(`${field} cannot be empty`);
  if (Buffer.byteLength(text) > MAX_NAME_BYTES) {
    throw invalidArgument(`size of ${field} larger than the maximum allowed (${MAX_NAME_BYTES} bytes)`);
  }
  if (text.startsWith('__')) throw invalidArgument(`${field} cannot start with '__'`);
  return text;
}

export function checkedRuleBuildId(buildId: string | null | undefined): string {
  const bytes = Buffer.byteLength(buildId ?? '');
  if (bytes <= MAX_RULE_BUILD_ID_BYTES) return buildId ?? '';
  throw invalidArgument(`BuildId must be <= ${MAX_RULE_BUILD_ID_BYTES} characters, was ${bytes}`);
}

/** Throws INVALID_ARGUMENT if the worker asks for versioning without a proper version. */
export function claimedVersion({ deploymentOptions: options, versionCapabilities: stamp }: VersionClaim): string {
  if (options?.workerVersioningMode === enums.WorkerVersioningMode.WORKER_VERSIONING_MODE_VERSIONED) {
    return checkedVersion(options);
  }
  if (!stamp?.useVersioning) return UNVERSIONED;
  if (!stamp.buildId) throw invalidArgument('A build ID must be present if UseVersioning is true.');
  return versionOf('', checkedRuleBuildId(stamp.buildId));
}
