import './rebuild.js';
import './start-work.js';
import './steps.js';
import './subscription.js';
import './work-list.js';
