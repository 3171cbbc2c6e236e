import { startTestServer } from '../support/temporal.js';
import { describeBehaviour } from './behaviour.js';

describeBehaviour(startTestServer);
