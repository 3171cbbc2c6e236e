import { WaybillError } from '../../database/index.js';
import type { InboundDelivery, InboundLine } from './deliveries.js';

interface Goods {
  sku: string;
  lot?: string | null;
  sscc?: string | null;
  allowOtherLot?: boolean | null;
}

/** The item's lines on that pallet if there are any. Otherwise all of its lines, those on no pallet first. */
function linesOfItem({ reference, lines }: InboundDelivery, { sku, sscc }: Goods): InboundLine[] {
  const ofItem = lines.filter((line) => line.sku === sku);
  if (ofItem.length === 0) throw new WaybillError('BAD_USER_INPUT', `"${sku}" is not on the delivery "${reference}".`);
  const onPallet = ofItem.filter((line) => sscc && line.sscc === sscc);
  return onPallet.length > 0 ? onPallet : ofItem.sort((left, right) => Number(!!left.sscc) - Number(!!right.sscc));
}

/**
 * The lines that goods can count against: those that announce their lot, then those that announce none, and with
 * `allowOtherLot` then the rest. Goods that name no lot are of the only one that is announced.
 */
export function matchingLines(delivery: InboundDelivery, goods: Goods): { lines: InboundLine[]; lot: string | null } {
  const ofItem = linesOfItem(delivery, goods);
  const announced = [...new Set(ofItem.map((line) => line.lot))];
  const lot = goods.lot ?? (announced.length === 1 ? announced[0]! : null);
  const lines = [
    ...ofItem.filter((line) => lot !== null && line.lot === lot),
    ...ofItem.filter((line) => line.lot === null),
    ...ofItem.filter((line) => goods.allowOtherLot && lot !== null && isOtherLot(line, lot)),
  ];
  if (lines.length > 0) return { lines, lot };
  const given = lot === null ? 'Say which this is.' : `This is "${lot}".`;
  const message = `The delivery announces "${goods.sku}" in these lots: ${announced.join(', ')}. ${given}`;
  throw new WaybillError('BAD_USER_INPUT', message, { otherLot: lot !== null });
}

export function isOtherLot(line: InboundLine, lot: string | null): boolean {
  return line.lot !== null && line.lot !== lot;
}
