// Fills the warehouse. Each bundled flow gets one run that has ended, and one that is open in the middle of its work.
import { eventually } from '../../support/processes.js';
import { mutate, outcomes, register } from '../../system/support/calls.js';
import { work } from '../site.js';

const change = (admin, name, input) => mutate(admin, name, input, '__typename');

async function create(admin, name, input) {
  const key = name[0].toLowerCase() + name.slice(1);
  return (await mutate(admin, `create${name}`, input, `${key} { id }`))[key].id;
}

export async function fillWarehouse(admin, webhookUrl) {
  const { id } = (await admin.call('{ me { id } }')).me;
  await change(admin, 'updateUser', { id, roles: ['admin', 'picker', 'receiver', 'counter', 'replenisher'] });
  await admin.addTenant('second', 'Asia/Tokyo');
  const userId = await create(admin, 'User', { name: 'Night shift', email: 'night@example.com', roles: ['picker'] });
  const deviceId = await create(admin, 'Device', { name: 'Scanner 1' });
  await admin.call(`mutation {
    createBadge(input: { userId: "${userId}" }) { __typename }
    createDeviceToken(input: { deviceId: "${deviceId}" }) { __typename }
  }`);
  await create(admin, 'DataType', { name: 'goods', entity: 'Item', schema: { type: 'object' }, unique: ['/erp'] });
  await change(admin, 'updateCountPolicy', { tolerancePercent: 5 });
  await create(admin, 'Customer', { code: 'CAFE', name: 'Example Café' });
  await create(admin, 'Supplier', { code: 'MILL', name: '例の工場' });
  await create(admin, 'Location', { code: 'AISLE', kind: 'AREA' });
  for (const code of ['BIN', 'SHELF', 'FRONT-1', 'FRONT-2', 'COUNT-1', 'COUNT-2']) {
    await create(admin, 'Location', { code, parent: 'AISLE' });
  }
  const packs = [{ unit: 'carton', quantity: 12, barcode: '19521234500046' }];
  const mug = { sku: 'MUG', name: 'Mug', barcodes: ['9521234500049'], packs, dataType: 'goods', data: { erp: 4711 } };
  const entityId = await create(admin, 'Item', mug);
  await create(admin, 'Item', { sku: 'TEA', name: 'Tea', unit: 'kg', tracksLots: true, tracksExpiry: true });
  await create(admin, 'Item', { sku: 'SCALE', name: 'Scale', tracksSerials: true });
  for (const sku of ['CUP', 'LID', 'PEG', 'LATE']) await create(admin, 'Item', { sku, name: sku });
  await admin.call('mutation ($id: ID!) { deleteItem(id: $id) { __typename } }', {
    id: await create(admin, 'Item', { sku: 'OLD', name: 'Deleted' }),
  });
  for (const input of [
    { sku: 'MUG', location: 'BIN', quantity: 50 },
    { sku: 'TEA', location: 'BIN', quantity: '12.5', lot: 'L1', expiresOn: '2199-12-31' },
    { sku: 'SCALE', location: 'BIN', quantity: 2, serials: ['S-1', 'S-2'] },
    ...['LID', 'LATE'].map((sku) => ({ sku, location: 'BIN', quantity: 20 })),
    ...['COUNT-1', 'COUNT-2'].map((location) => ({ sku: 'PEG', location, quantity: 9 })),
  ]) {
    await change(admin, 'receiveStock', input);
  }
  await create(admin, 'ReplenishmentRule', { sku: 'MUG', location: 'BIN', minimum: 1, maximum: 60 });
  const attachment = { entity: 'Item', entityId, name: 'note.txt', mediaType: 'text/plain', content: btoa('Fragile') };
  const attachmentId = await create(admin, 'Attachment', attachment);

  await create(admin, 'Webhook', { url: webhookUrl, events: ['Printed'] });
  await register(admin, 'Audit', [{ event: 'WorkflowEnd', kind: 'INTERMEDIATE' }]);
  const [outcome] = await outcomes(admin, 'Printed', 'label', { copies: 1 });
  if (outcome !== 'FAILED') throw new Error(`The dead letter is ${outcome}.`);
  return { path: `/attachments/${attachmentId}`, text: 'Fragile' };
}

export async function order(admin, reference, quantities) {
  const lines = Object.entries(quantities).map(([sku, quantity]) => ({ sku, quantity }));
  return await create(admin, 'Order', { reference, customer: 'CAFE', lines });
}

/** Gives the ids of the open runs. */
export async function runFlows(admin, client) {
  const openIds = [];
  for (const round of [1, 2]) {
    async function run(workflowId, stepsIfOpen) {
      await work(admin, workflowId, round === 1 ? Infinity : stepsIfOpen);
      if (round === 1) await client.workflow.getHandle(workflowId).result();
      else openIds.push(workflowId);
    }
    await run(`Picking_OrderCreate_${await order(admin, `SO-${round}`, { MUG: 2, TEA: '0.25' })}`, 5);

    const id = await order(admin, `CANCELLED-${round}`, { MUG: 1, LID: 1 });
    await work(admin, `Picking_OrderCreate_${id}`, 3);
    await admin.call('mutation ($id: ID!) { cancelOrder(id: $id) { __typename } }', { id });
    await client.workflow.getHandle(`Picking_OrderCreate_${id}`).result();
    await run(`PutBack_OrderCancel_${id}`, 1);

    const delivery = { reference: `PO-${round}`, supplier: 'MILL', lines: [{ sku: 'CUP', quantity: 4 }] };
    await run(`Receiving_InboundDeliveryCreate_${await create(admin, 'InboundDelivery', delivery)}`, 2);
    await change(admin, 'moveStock', { sku: 'CUP', from: 'SHELF', to: 'RECEIVING', quantity: 1 });
    const { putAways } = await admin.call('{ putAways(where: { status: { eq: OPEN } }) { nodes { id } } }');
    await run(`PutAway_PutAwayCreate_${putAways.nodes[0].id}`, 2);
    await run(`Counting_StockCountCreate_${await create(admin, 'StockCount', { location: `COUNT-${round}` })}`, 3);
    const refill = { sku: 'LID', location: `FRONT-${round}`, quantity: 5 };
    await run(`Replenishment_ReplenishmentOrderCreate_${await create(admin, 'ReplenishmentOrder', refill)}`, 3);
  }
  for (const name of ['LookUp', 'MoveGoods']) {
    const { workflowId } = await mutate(admin, 'startWork', { name }, 'workflowId');
    await work(admin, workflowId);
    await client.workflow.getHandle(workflowId).result();
  }
  await client.workflow.execute('CycleCounting', {
    workflowId: 'cycle',
    taskQueue: 'waybill-flows',
    args: [{ location: 'FRONT-2' }],
  });
  await eventually(async () => (await admin.call('{ openWork { totalCount } }')).openWork.totalCount >= openIds.length);
  return openIds;
}
