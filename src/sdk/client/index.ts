export { ApiError, type ErrorCode } from './api-error.js';
export { WaybillClient } from './client.js';
export type * as Schema from './schema.generated.js';
export type { Selected, Selection } from './selection.js';
export type { CallOptions, WaybillClientOptions } from './transport.js';
export {
  type ActivityRequester,
  createActivityRequester,
  requestByQuery,
  requestByUpdate,
  WorkflowRequestError,
  type WorkflowRequestOptions,
} from './workflow-requests.js';
