import { registerSubject } from '../shared/registry.js';
import { operations } from './api.js';

export * from './identify.js';

registerSubject({ operations });
