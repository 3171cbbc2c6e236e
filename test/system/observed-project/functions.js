import { WaybillClient } from 'waybill/client';
import { durable } from 'waybill/durable';

export const receipt = durable('Receipt_Shipped', async ({ entityId }, context) => {
  context.logger.info('Printing %s', entityId);
  await context.step('count', () => new WaybillClient().query('items', {}, { totalCount: true }));
});
