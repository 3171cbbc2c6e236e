import './rebuild.js';
import './steps.js';
import './subscription.js';
import './work-list.js';
