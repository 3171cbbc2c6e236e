import type { WaybillClient } from '../../sdk/client/index.js';
import { legacyActivities } from '../legacy/activities.js';
import { legacyCountActivities } from '../legacy/count-activities.js';
import { countActivities } from './counts.js';
import { deliveryActivities } from './deliveries.js';
import { lookUpActivities } from './look-ups.js';
import { moveActivities } from './moves.js';
import { pickActivities } from './picks.js';
import { planActivities } from './plans.js';
import { putAwayActivities } from './put-aways.js';
import { putBackActivities } from './put-backs.js';
import { scanActivities } from './scans.js';

export function createActivities(client: WaybillClient) {
  return {
    ...scanActivities(client),
    ...lookUpActivities(client),
    ...moveActivities(client),
    ...pickActivities(client),
    ...planActivities(client),
    ...putBackActivities(client),
    ...legacyActivities(client),
    ...deliveryActivities(client),
    ...putAwayActivities(client),
    ...countActivities(client),
    ...legacyCountActivities(client),
  };
}

export type Activities = ReturnType<typeof createActivities>;
