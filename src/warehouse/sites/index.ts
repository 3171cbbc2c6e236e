import { registerSubject } from '../shared/registry.js';
import { operations } from './api.js';

export * from './sites.js';

registerSubject({ operations });
