export { type BatcherOptions, type CarriedBatcher, runBatcher } from './batcher.js';
export { type CarriedEntity, type EntityOptions, runEntity } from './entity.js';
export { type CarriedRequests, type ServeRequestsOptions, serveRequests } from './requests.js';
export { type Compensation, type Saga, saga } from './saga.js';
export { type SubmitOptions, submitToBatcher } from './submit-to-batcher.js';
