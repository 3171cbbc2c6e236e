// Lets Waybill's own tokens open the embedded engine's ports, for their tenant's namespace and their role.
import type { temporal } from '@temporalio/proto';
import { Authenticator, hasAccess, type Session } from '../../access/index.js';
import { type Database, WaybillError } from '../../database/index.js';
import type { Authenticate } from '../../engine/auth/options.js';

const READING =
  /^(get|list|count|describe|scan|query)|^poll(WorkflowExecution|ActivityExecution|NexusOperationExecution)/;
const FOR_ADMINS = /^(updateNamespace|(add|remove)SearchAttributes)$/;
/** Waybill makes a tenant's namespace, and its work list depends on that one. */
const FOR_NOBODY = /^(register|deprecate|delete)Namespace$/;
const ANSWER = 'userDataInput';

type Request = temporal.api.workflowservice.v1.ISignalWorkflowExecutionRequest &
  temporal.api.workflowservice.v1.IUpdateWorkflowExecutionRequest &
  temporal.api.workflowservice.v1.IExecuteMultiOperationRequest &
  temporal.api.workflowservice.v1.IStartBatchOperationRequest &
  temporal.api.workflowservice.v1.IResetWorkflowExecutionRequest;

/** The names of the signals and updates that a call sends. */
function messageNames(call: Request): (string | null | undefined)[] {
  const afterReset = [...(call.postResetOperations ?? []), ...(call.resetOperation?.postResetOperations ?? [])];
  return [
    call.signalName,
    call.request?.input?.name,
    call.signalOperation?.signal,
    ...(call.operations ?? []).map(({ updateWorkflow }) => updateWorkflow?.request?.input?.name),
    ...afterReset.map(({ signalWorkflow }) => signalWorkflow?.signalName),
  ];
}

function refusalOf(session: Session, method: string, request: Request): string | undefined {
  if (FOR_NOBODY.test(method)) return "A token cannot create or delete a tenant's namespace.";
  const needed = FOR_ADMINS.test(method) ? 'admin' : READING.test(method) ? 'reader' : 'writer';
  if (!hasAccess(session, needed)) return `This needs the role ${needed}.`;
  // An answer names the person who gave it, and only the GraphQL mutation checks that name.
  return messageNames(request).includes(ANSWER) ? `A step is answered with the GraphQL mutation ${ANSWER}.` : undefined;
}

export function tokensAsKeys(database: Database, namespaceOf: (session: Session) => string): Authenticate {
  const authenticator = new Authenticator(database);
  return async (key, source) => {
    try {
      const session = await authenticator.authenticate(key, source);
      return {
        namespaces: new Set([namespaceOf(session)]),
        refusalOf: (method, request) => refusalOf(session, method, request),
      };
    } catch (error) {
      if (error instanceof WaybillError) return undefined;
      throw error;
    }
  };
}
