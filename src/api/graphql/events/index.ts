import './event-log.js';
import './executions.js';
import './registrations.js';
import './webhooks.js';
