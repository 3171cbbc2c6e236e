import { z } from 'zod';
import {
  batches,
  type Change,
  codeInput,
  createEntity,
  createFields,
  dateInput,
  getEntity,
  getEntityByKey,
  listInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
} from '../../database/index.js';
import { idByKey, MAX_LINES } from '../shared/common.js';
import { inItemUnit, itemsOfLines, unitInput } from '../items/items.js';
import { locations } from '../locations/locations.js';
import { locationAtSite } from '../locations/site-places.js';
import { ssccInput } from '../locations/sscc.js';
import { suppliers } from '../parties/parties.js';
import { quantityInput } from '../shared/quantity.js';
import { siteIdFor } from '../sites/sites.js';
import { lotFields } from '../stock/lots.js';
import { inboundDeliveries, type InboundDelivery, requireDeliveryStatus } from './deliveries.js';

const lineInput = z
  .object({
    sku: codeInput,
    quantity: quantityInput,
    unit: unitInput,
    ...lotFields,
    sscc: ssccInput.nullish().describe('The pallet or carton that it comes on.'),
  })
  .meta({ title: 'InboundLineInput' });
const linesInput = listInput(lineInput, MAX_LINES).min(1, 'must have at least one line');
const optionalFields = {
  supplier: codeInput.nullish().describe("The supplier's code."),
  location: codeInput.nullish().describe('The code of the location that it arrives at.'),
  expectedOn: dateInput.nullish(),
};

export const createInboundDeliveryInput = z
  .object({
    reference: codeInput,
    lines: linesInput,
    site: codeInput.nullish().describe("The site's code. Default: its location's site, or else the first."),
    ...optionalFields,
    ...createFields,
  })
  .meta({ title: 'CreateInboundDeliveryInput' });

export const updateInboundDeliveryInput = z
  .object({
    ...updateFields,
    reference: unchangedIfNull(codeInput),
    lines: unchangedIfNull(linesInput).describe('Replaces the lines, while nothing has been received.'),
    ...optionalFields,
  })
  .meta({ title: 'UpdateInboundDeliveryInput' });

async function addLines(change: Change, deliveryId: string, lines: z.output<typeof linesInput>): Promise<void> {
  const itemsBySku = await itemsOfLines(change, lines);
  const rows = lines.map(({ sku, lot = null, expiresOn = null, sscc = null, ...amount }, index) => {
    const item = itemsBySku.get(sku)!;
    return {
      deliveryId,
      number: index + 1,
      itemId: item.id,
      quantity: inItemUnit(item, amount),
      received: 0,
      lot,
      expiresOn,
      sscc,
    };
  });
  for (const batch of batches(rows)) await change.db.insertInto('inboundLines').values(batch).execute();
}

export async function createInboundDelivery(
  change: Change,
  input: z.output<typeof createInboundDeliveryInput>,
): Promise<InboundDelivery> {
  const { reference, expectedOn = null } = input;
  const supplierId = (await idByKey(change, suppliers, input.supplier)) ?? null;
  const { site, location } = input;
  const siteId =
    location && site == null
      ? (await getEntityByKey(change, locations, location)).siteId
      : await siteIdFor(change, site);
  const locationId = location ? (await locationAtSite(change, location, siteId)).id : null;
  const values = { reference, siteId, expectedOn, supplierId, locationId, status: 'EXPECTED' } as const;
  return await createEntity(change, inboundDeliveries, values, {
    input,
    addParts: (id) => addLines(change, id, input.lines),
  });
}

export async function updateInboundDelivery(
  change: Change,
  input: z.output<typeof updateInboundDeliveryInput>,
): Promise<InboundDelivery> {
  const { id, reference, expectedOn, lines } = input;
  const delivery = await getEntity(change, inboundDeliveries, id);
  if (lines) {
    requireDeliveryStatus(delivery, ['EXPECTED']);
    await change.db.deleteFrom('inboundLines').where('deliveryId', '=', id).execute();
    await addLines(change, id, lines);
  }
  const supplierId = await idByKey(change, suppliers, input.supplier);
  const locationId = input.location && (await locationAtSite(change, input.location, delivery.siteId)).id;
  return await updateEntity(
    change,
    inboundDeliveries,
    delivery,
    { reference, expectedOn, supplierId, locationId },
    { input },
  );
}

export async function closeInboundDelivery(change: Change, id: string): Promise<InboundDelivery> {
  const delivery = await getEntity(change, inboundDeliveries, id);
  if (delivery.status === 'CLOSED') return delivery;
  requireDeliveryStatus(delivery, ['EXPECTED', 'RECEIVING']);
  return await updateEntity(change, inboundDeliveries, delivery, { status: 'CLOSED' }, { action: 'Close' });
}

/** What was received stays in stock. */
export async function cancelInboundDelivery(change: Change, id: string): Promise<InboundDelivery> {
  const delivery = await getEntity(change, inboundDeliveries, id);
  if (delivery.status === 'CANCELLED') return delivery;
  requireDeliveryStatus(delivery, ['EXPECTED', 'RECEIVING']);
  return await updateEntity(change, inboundDeliveries, delivery, { status: 'CANCELLED' }, { action: 'Cancel' });
}
