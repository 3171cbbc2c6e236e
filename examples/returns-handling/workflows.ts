// The workflows that a worker runs. Hand-written ones can be exported here too.
export * from './generated/workflows.js';
