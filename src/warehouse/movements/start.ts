import type { Change } from '../../database/index.js';
import { markPicking } from '../orders/orders.js';
import { requireStatus } from '../shared/common.js';
import { getMovement, type Movement } from './movements.js';

/** Notes that someone stands at the movement's source. Until it is booked, its goods may be in the bin or in their hands. */
export async function startMovement(change: Change, id: string): Promise<Movement> {
  const movement = await getMovement(change, id);
  requireStatus('The movement', movement.status, ['PLANNED']);
  await change.db.updateTable('movements').set({ startedAt: change.time }).where('id', '=', id).execute();
  if (movement.kind === 'PICK') await markPicking(change, movement.documentId!);
  return movement;
}
