import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from '@temporalio/client';
import { msToTs } from '@temporalio/common';
import { FIRST_NAMESPACE } from '../access/index.js';
import { EngineError, hasStatus, Status, toEngineError } from './errors.js';
import { Namespace, overGrpc, type Transport } from './namespace.js';
import { traced } from './traced-calls.js';

/** The search attributes that hold a run's data id, in order of preference. */
export const DATA_ID_ATTRIBUTES = ['waybill_data_id', 'pyck_data_id'] as const;

const KEYWORD = 2;
const RETENTION = '30 days';
const CALL_TIMEOUT_MS = 10_000;
/** A Temporal cluster learns of a new namespace or attribute when its caches are next refreshed. */
const PROPAGATION_PATIENCE_MS = 30_000;

/** The cluster lacks something and will not let Waybill create it, so waiting does not help. */
export class NamespaceSetupError extends EngineError {
  constructor(reason: string) {
    super(Status.UNAVAILABLE, reason);
  }
}

export interface NamespacesOptions {
  /** Stands in for the first tenant's `default`, on a cluster that gives its own names. */
  firstName?: string;
  /** A way to an engine in this process that is quicker than the connection. */
  transport?: Transport;
  /** Is shown each tenant's namespace before it is created or used, and throws to refuse it. */
  approve?: (owner: { namespace: string }, found: FoundNamespace) => Promise<void>;
}

export interface FoundNamespace {
  name: string;
  /** No other namespace has it, in any engine. Undefined for one that is yet to be created. */
  id: string | undefined;
}

/** The tenants' namespaces, each created with its search attributes when it is first needed. */
export class Namespaces {
  readonly #prepared = new Map<string, Promise<Namespace>>();
  readonly #firstName: string;
  readonly #transport: Transport;
  readonly #approve: NamespacesOptions['approve'];

  constructor(
    readonly connection: Connection,
    { firstName = FIRST_NAMESPACE, transport = overGrpc(connection), approve }: NamespacesOptions = {},
  ) {
    this.#firstName = firstName;
    this.#transport = traced(transport);
    this.#approve = approve;
  }

  /** What Temporal calls the namespace of a tenant or a caller. */
  nameOf({ namespace }: { namespace: string }): string {
    if (namespace === FIRST_NAMESPACE) return this.#firstName;
    if (namespace === this.#firstName)
      throw new NamespaceSetupError(`The namespace ${namespace} is the first tenant's.`);
    return namespace;
  }

  /** For a caller that must neither wait for the namespace nor create it. */
  unprepared(owner: { namespace: string }): Namespace {
    return new Namespace(this.#transport, this.nameOf(owner));
  }

  of(owner: { namespace: string }): Promise<Namespace> {
    const name = this.nameOf(owner);
    let prepared = this.#prepared.get(name);
    if (!prepared) {
      prepared = this.#prepare(owner);
      this.#prepared.set(name, prepared);
      prepared.catch(() => this.#prepared.delete(name));
    }
    return prepared;
  }

  async #prepare(owner: { namespace: string }): Promise<Namespace> {
    const { workflowService, operatorService } = this.connection;
    const namespace = this.unprepared(owner);
    const { name } = namespace;
    let id = await findId(namespace);
    if (id === undefined) {
      await this.#approve?.(owner, { name, id });
      await this.#create(`the namespace ${name}`, () =>
        workflowService.registerNamespace({ namespace: name, workflowExecutionRetentionPeriod: msToTs(RETENTION) }),
      );
      id = await untilKnown(() => findId(namespace));
    }
    await this.#approve?.(owner, { name, id });
    namespace.id = id;
    const missing = await untilKnown(() => missingAttributes(namespace));
    if (missing.length === 0) return namespace;

    const searchAttributes = Object.fromEntries(missing.map((attribute) => [attribute, KEYWORD]));
    await this.#create(`the Keyword search attributes ${missing.join(' and ')} in the namespace ${name}`, () =>
      operatorService.addSearchAttributes({ namespace: name, searchAttributes }),
    );
    await untilKnown(async () => ((await missingAttributes(namespace))?.length === 0 ? true : undefined));
    return namespace;
  }

  async #create(what: string, call: () => Promise<unknown>): Promise<void> {
    try {
      await this.connection.withDeadline(Date.now() + CALL_TIMEOUT_MS, call);
    } catch (cause) {
      const error = toEngineError(cause);
      // Another Waybill process was quicker.
      if (hasStatus(error, Status.ALREADY_EXISTS)) return;
      if (hasStatus(error, Status.UNAVAILABLE, Status.DEADLINE_EXCEEDED, Status.NOT_FOUND)) throw error;
      const reason = error instanceof EngineError ? error.reason : String(error);
      throw new NamespaceSetupError(`Create ${what}: Temporal does not let Waybill do it (${reason}).`);
    }
  }
}

async function findId(namespace: Namespace): Promise<string | undefined> {
  try {
    return (await namespace.call('describeNamespace', {})).namespaceInfo?.id ?? '';
  } catch (error) {
    if (lacksNamespace(error)) return undefined;
    if (!hasStatus(error, Status.PERMISSION_DENIED, Status.UNAUTHENTICATED)) throw error;
    throw new NamespaceSetupError(
      `Temporal refuses access to the namespace ${namespace.name}: ${error.reason} ` +
        'Check that it exists, and the API key or certificate.',
    );
  }
}

/** Throws if another engine has taken the address since the namespace was prepared. Its ignorance of a run means nothing. */
export async function checkSameEngine(namespace: Namespace): Promise<void> {
  if ((await findId(namespace)) === namespace.id) return;
  throw new NamespaceSetupError(
    `The namespace ${namespace.name} is not the one that Waybill was started with. Restart Waybill.`,
  );
}

function lacksNamespace(error: unknown): boolean {
  return hasStatus(error, Status.UNAVAILABLE) && /^namespace .* not found/i.test(error.reason);
}

// A query tells what Temporal Cloud's closed operator service will not.
async function missingAttributes(namespace: Namespace): Promise<string[] | undefined> {
  const missing: string[] = [];
  for (const attribute of DATA_ID_ATTRIBUTES) {
    try {
      await namespace.call('countWorkflowExecutions', { query: `WorkflowId = '-' AND ${attribute} = '-'` });
    } catch (error) {
      if (lacksNamespace(error)) return undefined;
      if (!hasStatus(error, Status.INVALID_ARGUMENT)) throw error;
      missing.push(attribute);
    }
  }
  return missing;
}

async function untilKnown<Value>(probe: () => Promise<Value | undefined>): Promise<Value> {
  const deadlineMs = Date.now() + PROPAGATION_PATIENCE_MS;
  while (Date.now() < deadlineMs) {
    const value = await probe();
    if (value !== undefined) return value;
    await sleep(250);
  }
  throw new EngineError(Status.UNAVAILABLE, 'A new namespace or search attribute is not usable yet.');
}
