import './subjects.js';
import './attachments.js';
import './data-types.js';
