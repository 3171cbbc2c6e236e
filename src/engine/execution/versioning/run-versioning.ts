// What a run stores about versions. versioning/version.ts says how a version is spelled.
import type { enums } from '../../protocol/proto.js';

/** An operator's choice. A one-time override ends once a workflow task has completed on its version. */
export type Override =
  | { readonly kind: 'pinned' | 'oneTime'; readonly version: string }
  | { readonly kind: 'autoUpgrade'; readonly version?: undefined };

export interface RunVersioning {
  /** What the last completed workflow task, or the run that this one came from, said. */
  readonly behavior?: enums.VersioningBehavior;
  readonly version?: string;
  readonly override?: Override;
  /** The version whose worker must complete a workflow task before any activity starts. */
  readonly movingTo?: string;
  /** The deployment's revision when the run last moved. */
  readonly revision?: number;
  readonly firstBehavior?: enums.ContinueAsNewVersioningBehavior;
  /** A retry stays on its version only if this is set. */
  readonly wasBornPinned?: boolean;
  /** The newer version that a pinned run has been told of. It is declined if the run continued as new without it. */
  readonly newer?: { readonly version: string; readonly revision: number; readonly isDeclined?: boolean };

  /** Under build-id rules: the version that the run is assigned to. */
  readonly assigned?: string;
  readonly inherited?: string;
  readonly redirects?: number;
}
