import { z } from 'zod';
import { type Change, codeInput, getEntity, idInput, updateEntity, WaybillError } from '../../database/index.js';
import { ssccInput } from '../locations/sscc.js';
import { reasonInput, today } from '../shared/common.js';
import { formatQuantity, type Micros, sum, toMicros } from '../shared/quantity.js';
import { postArrivals } from '../stock/arrivals.js';
import { findLot } from '../stock/lots.js';
import { goodsFields, resolveSelection, withStockEvent } from '../stock/operations.js';
import { inboundDeliveries, type InboundDelivery, type InboundLine, requireDeliveryStatus } from './deliveries.js';
import { isOtherLot, matchingLines } from './matching.js';
import { type Unloading, unloadingFields, unloadingOf } from './unloading.js';

export const receiveInboundDeliveryInput = z
  .object({
    id: idInput,
    sku: codeInput,
    ...unloadingFields,
    sscc: ssccInput
      .nullish()
      .describe('Books the goods into the container with this SSCC, which is made if it is new.'),
    ...goodsFields,
    blockReason: reasonInput.nullish().describe('Receives it as blocked stock. Expired goods need one.'),
    allowExcess: z.boolean().nullish().describe('Accepts more than the delivery announced.'),
    allowOtherLot: z.boolean().nullish().describe('Accepts another lot than the delivery announced.'),
  })
  .meta({ title: 'ReceiveInboundDeliveryInput' });

export const receiveContainerInput = z
  .object({ id: idInput, sscc: ssccInput, ...unloadingFields })
  .meta({ title: 'ReceiveContainerInput' });

type Input = z.output<typeof receiveInboundDeliveryInput>;

/** Fills the lines in turn. The last takes any excess. */
function sharesOf(lines: InboundLine[], quantity: Micros): { line: InboundLine; share: Micros }[] {
  let rest = quantity;
  return lines.flatMap((line) => {
    const share = line === lines.at(-1) ? rest : Math.min(rest, toMicros(line.remaining));
    rest -= share;
    return share > 0 ? { line, share } : [];
  });
}

async function book(
  change: Change,
  input: Input,
  lines: InboundLine[],
  { place, locationId }: Unloading,
): Promise<void> {
  const { id, sku, lot = null } = input;
  const ofLot = lines.filter((line) => !isOtherLot(line, lot));
  const nextLine = ofLot.find((line) => line.remaining !== '0') ?? ofLot[0];
  const expiresOn = input.expiresOn ?? (lot && (await findLot(change, sku, lot))?.expiresOn) ?? nextLine?.expiresOn;
  const selection = await resolveSelection(change, { ...input, location: place.code, expiresOn });

  const remaining = sum(lines.map((line) => toMicros(line.remaining)));
  if (selection.quantity > remaining && !input.allowExcess) {
    const message = `The delivery has ${formatQuantity(remaining)} of "${sku}" to come, not ${formatQuantity(selection.quantity)}.`;
    throw new WaybillError('CONFLICT', message, { remaining: formatQuantity(remaining) });
  }
  if (expiresOn && expiresOn < today(change) && !input.blockReason) {
    throw new WaybillError(
      'CONFLICT',
      `The goods expired on ${expiresOn}. They can be received only as blocked stock.`,
    );
  }
  const shares = sharesOf(lines, selection.quantity);
  const replaced = shares.find(({ line }) => isOtherLot(line, lot));
  const reason = replaced && `Announced as lot ${replaced.line.lot}`;
  await withStockEvent(change, 'StockReceive', { ...selection, reason }, () =>
    postArrivals(change, [{ ...selection, locationId }], { kind: 'RECEIVE', documentId: id, reason }),
  );
  for (const { line, share } of shares) {
    await change.db
      .updateTable('inboundLines')
      .set({ received: toMicros(line.received) + share })
      .where('deliveryId', '=', id)
      .where('number', '=', line.number)
      .execute();
  }
}

async function receiveInto(
  change: Change,
  id: string,
  work: (delivery: InboundDelivery) => Promise<void>,
): Promise<InboundDelivery> {
  const delivery = await getEntity(change, inboundDeliveries, id);
  requireDeliveryStatus(delivery, ['EXPECTED', 'RECEIVING']);
  await work(delivery);
  return await updateEntity(change, inboundDeliveries, delivery, { status: 'RECEIVING' }, { action: 'Receive' });
}

export function receiveInboundDelivery(change: Change, input: Input): Promise<InboundDelivery> {
  return receiveInto(change, input.id, async (delivery) => {
    const { lines, lot } = matchingLines(delivery, input);
    await book(change, { ...input, lot }, lines, await unloadingOf(change, delivery, input));
  });
}

/** Receives all that the delivery announces on one pallet, unseen. */
export function receiveContainer(
  change: Change,
  input: z.output<typeof receiveContainerInput>,
): Promise<InboundDelivery> {
  const { id, sscc } = input;
  return receiveInto(change, id, async (delivery) => {
    const announced = delivery.lines.filter((line) => line.sscc === sscc);
    if (announced.length === 0) {
      throw new WaybillError('BAD_USER_INPUT', `The delivery "${delivery.reference}" announces no container ${sscc}.`);
    }
    const open = announced.filter((line) => line.remaining !== '0');
    if (open.length === 0) throw new WaybillError('CONFLICT', `The container ${sscc} has been received already.`);
    const unloading = await unloadingOf(change, delivery, input);
    for (const line of open) {
      const { sku, lot, expiresOn } = line;
      await book(change, { id, sku, lot, expiresOn, quantity: toMicros(line.remaining) }, [line], unloading);
    }
  });
}
