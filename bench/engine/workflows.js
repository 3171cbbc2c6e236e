import { proxyActivities } from '@temporalio/workflow';

const { step } = proxyActivities({ startToCloseTimeout: '1m' });

export async function threeSteps(value) {
  return await step(await step(await step(value)));
}
