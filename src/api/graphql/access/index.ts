import './devices.js';
import './tenants.js';
import './tokens.js';
import './users.js';
