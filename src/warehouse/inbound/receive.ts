import { z } from 'zod';
import { type Change, codeInput, getEntity, idInput, updateEntity, WaybillError } from '../../database/index.js';
import { reasonInput, today } from '../shared/common.js';
import { formatQuantity, type Micros, sum, toMicros } from '../shared/quantity.js';
import { postArrivals } from '../stock/arrivals.js';
import { findLot } from '../stock/lots.js';
import { goodsFields, resolveSelection, withStockEvent } from '../stock/operations.js';
import { inboundDeliveries, type InboundDelivery, type InboundLine, requireDeliveryStatus } from './deliveries.js';

export const receiveInboundDeliveryInput = z
  .object({
    id: idInput,
    sku: codeInput,
    location: codeInput.nullish().describe("Default: the delivery's."),
    ...goodsFields,
    blockReason: reasonInput.nullish().describe('Receives it as blocked stock. Expired goods need one.'),
    allowExcess: z.boolean().nullish().describe('Accepts more than the delivery announced.'),
  })
  .meta({ title: 'ReceiveInboundDeliveryInput' });

type Input = z.output<typeof receiveInboundDeliveryInput>;

/** The lines that the goods can count against: those that announce their lot, then those that announce none. */
function matchingLines(
  { reference, lines }: InboundDelivery,
  { sku, lot }: Input,
): { lines: InboundLine[]; lot: string | null } {
  const ofItem = lines.filter((line) => line.sku === sku);
  if (ofItem.length === 0) throw new WaybillError('BAD_USER_INPUT', `"${sku}" is not on the delivery "${reference}".`);
  const announced = [...new Set(ofItem.map((line) => line.lot))];
  const meant = lot ?? (announced.length === 1 ? announced[0]! : null);
  const matching = [
    ...ofItem.filter((line) => meant !== null && line.lot === meant),
    ...ofItem.filter((line) => line.lot === null),
  ];
  if (matching.length > 0) return { lines: matching, lot: meant };
  const given = meant === null ? 'Say which this is.' : `This is "${meant}".`;
  throw new WaybillError(
    'BAD_USER_INPUT',
    `The delivery announces "${sku}" in these lots: ${announced.join(', ')}. ${given}`,
  );
}

/** Fills the lines in turn. The last takes any excess. */
async function bookAgainst(change: Change, deliveryId: string, lines: InboundLine[], quantity: Micros): Promise<void> {
  let rest = quantity;
  for (const line of lines) {
    const share = line === lines.at(-1) ? rest : Math.min(rest, toMicros(line.remaining));
    rest -= share;
    await change.db
      .updateTable('inboundLines')
      .set({ received: toMicros(line.received) + share })
      .where('deliveryId', '=', deliveryId)
      .where('number', '=', line.number)
      .execute();
  }
}

export async function receiveInboundDelivery(change: Change, input: Input): Promise<InboundDelivery> {
  const delivery = await getEntity(change, inboundDeliveries, input.id);
  requireDeliveryStatus(delivery, ['EXPECTED', 'RECEIVING']);
  const location = input.location ?? delivery.location;
  if (!location)
    throw new WaybillError('BAD_USER_INPUT', 'The delivery has no location, so say where the goods are put.');
  const { lines, lot } = matchingLines(delivery, input);
  const nextLine = lines.find((line) => line.remaining !== '0') ?? lines[0]!;
  const expiresOn =
    input.expiresOn ?? (lot && (await findLot(change, input.sku, lot))?.expiresOn) ?? nextLine.expiresOn;
  const selection = await resolveSelection(change, { ...input, location, lot, expiresOn });

  const remaining = sum(lines.map((line) => toMicros(line.remaining)));
  if (selection.quantity > remaining && !input.allowExcess) {
    const message = `The delivery has ${formatQuantity(remaining)} of "${input.sku}" to come, not ${formatQuantity(selection.quantity)}.`;
    throw new WaybillError('CONFLICT', message, { remaining: formatQuantity(remaining) });
  }
  if (expiresOn && expiresOn < today(change) && !input.blockReason) {
    throw new WaybillError(
      'CONFLICT',
      `The goods expired on ${expiresOn}. They can be received only as blocked stock.`,
    );
  }
  await withStockEvent(change, 'StockReceive', selection, () =>
    postArrivals(change, [{ ...selection, locationId: selection.location.id }], {
      kind: 'RECEIVE',
      documentId: delivery.id,
    }),
  );
  await bookAgainst(change, delivery.id, lines, selection.quantity);
  return await updateEntity(change, inboundDeliveries, delivery, { status: 'RECEIVING' }, { action: 'Receive' });
}
