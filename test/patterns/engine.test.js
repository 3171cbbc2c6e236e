import { startTestServer } from '../support/temporal.js';
import { describePatterns } from './behaviour.js';

describePatterns(startTestServer);
