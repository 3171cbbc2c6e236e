import type { NexusCall } from '../execution/nexus/calls.js';
import type { Packed } from '../protocol/codec.js';
import type { api, enums } from '../protocol/proto.js';
import { standaloneTables, StandaloneRecords } from '../storage/standalone-records.js';
import type { Store } from '../storage/store.js';

const TABLE = 'nexus_operations';
export const OPERATION_TABLES = standaloneTables(TABLE);

/** A Nexus operation that a client started, with no workflow around it. */
export interface Operation {
  readonly key: number;
  readonly namespace: number;
  readonly id: string;
  readonly runId: string;
  readonly start: Packed<api.IStartNexusOperationExecutionRequest>;
  readonly call: NexusCall;
  readonly status: enums.NexusOperationExecutionStatus;
  readonly transitions: number;
  readonly cancelReason?: string;
  readonly closeMs?: number;
  /** The handler's links, and the result or the failure. */
  readonly answer?: Packed<api.IDescribeNexusOperationExecutionResponse>;
}

export class OperationRecords extends StandaloneRecords<Operation> {
  constructor(store: Store) {
    super(store, TABLE);
  }
}
