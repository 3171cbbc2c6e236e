export { startEngine, type Engine, type EngineOptions } from './engine.js';
export { ServiceError } from './protocol/errors.js';
