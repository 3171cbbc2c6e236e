import { describePatterns } from '../patterns/behaviour.js';
import { startRealTemporal } from '../support/temporal.js';

describePatterns(startRealTemporal);
