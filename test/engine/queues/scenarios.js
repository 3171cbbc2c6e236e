import { deploymentScenarios } from './deployments.js';
import { dispatchScenarios } from './dispatch.js';
import { Rig } from './rig.js';
import { ruleScenarios } from './rules.js';

/** Each as its title, and the function that runs it on a connection and gives its notes. */
export const SCENARIOS = Object.entries({ ...dispatchScenarios, ...deploymentScenarios, ...ruleScenarios }).map(
  ([title, scenario]) => [
    title,
    async (connection) => {
      const rig = new Rig(connection, title.replaceAll(/\W+/g, '-').slice(0, 40));
      await scenario(rig);
      return rig.notes;
    },
  ],
);

/** Short polls, so that finding a queue empty is quick, and no wait before a version can drain. */
export const ENGINE_SETTINGS = {
  'matching.longPollExpirationInterval': '100ms',
  'matching.wv.VersionDrainageStatusVisibilityGracePeriod': '0s',
  'history.workflowIdReuseMinimalInterval': '0s',
};
