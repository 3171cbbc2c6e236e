import { createNexusServiceClient, sleep, workflowInfo } from '@temporalio/workflow';
import { type Parcel, shipping } from './service.js';

/** Runs in the namespace `shop`. It knows an endpoint's name, and nothing of what is behind it. */
export async function fulfil(parcel: Parcel): Promise<string> {
  const carrier = createNexusServiceClient({ endpoint: 'carrier', service: shipping });
  const { cents } = await carrier.executeOperation('quote', parcel, { scheduleToCloseTimeout: '1 minute' });
  const { tracking } = await carrier.executeOperation('ship', parcel, { scheduleToCloseTimeout: '7 days' });
  return `${workflowInfo().namespace} paid ${cents} cents for ${tracking}`;
}

/** Runs in the namespace `carrier`, for as long as it takes. */
export async function deliver({ order }: Parcel): Promise<{ tracking: string }> {
  await sleep('100 milliseconds');
  return { tracking: `${workflowInfo().namespace}/${order}` };
}
