import { describeBehaviour } from '../durable/behaviour.js';
import { startRealTemporal } from '../support/temporal.js';

describeBehaviour(startRealTemporal);
