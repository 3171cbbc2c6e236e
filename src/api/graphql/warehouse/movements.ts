import { idInput } from '../../../database/index.js';
import {
  cancelMovement,
  cancelMovementInput,
  executeMovement,
  executeMovementInput,
  findMovements,
  groupBy,
  type Movement,
  movementKind,
  movements,
  movementStatus,
  planMovement,
  planMovementInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { listQuery } from '../connections.js';
import type { Context } from '../context.js';
import { mutation, query } from '../operations.js';
import { resultType } from '../results.js';
import { enumType } from '../zod-types.js';
import { itemFields, lotFields, quantityFields } from './types.js';

export const MovementType = builder.objectRef<Movement>('Movement').implement({
  description: 'Stock that is to move, or has. While it is PLANNED, its quantity is reserved.',
  fields: (t) => ({
    id: t.exposeID('id'),
    kind: t.expose('kind', { type: enumType(movementKind) }),
    status: t.expose('status', { type: enumType(movementStatus) }),
    ...itemFields(t),
    ...lotFields(t),
    serial: t.exposeString('serial', { nullable: true }),
    from: t.exposeString('from', { description: "A location's code." }),
    to: t.exposeString('to', { nullable: true, description: "A location's code; null for a shipment." }),
    ...quantityFields(t, { quantity: 'What was planned.', moved: '' }),
    documentId: t.exposeID('documentId', {
      nullable: true,
      description: 'The order or replenishment order it is for.',
    }),
    line: t.exposeInt('line', { nullable: true, description: "The number of the order's line." }),
    reason: t.exposeString('reason', { nullable: true }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    createdBy: t.exposeID('createdBy'),
    closedAt: t.expose('closedAt', { type: 'DateTime', nullable: true }),
    closedBy: t.exposeID('closedBy', { nullable: true }),
  }),
});

export function loadMovements(context: Context, documentId: string): Promise<Movement[]> {
  return context.batch('movements by document', documentId, async (ids) => {
    const groups = groupBy(await findMovements(context, 'documentId', [...new Set(ids)]), (each) => each.documentId);
    return ids.map((id) => groups.get(id) ?? []);
  });
}

listQuery('movements', movements, MovementType);

query('movement', {
  access: 'reader',
  args: { id: idInput },
  type: MovementType,
  nullable: true,
  resolve: async (context, { id }) => (await findMovements(context, 'id', [id]))[0],
});

const MovementResult = resultType<{ movement: Movement }>('MovementResult', { movement: MovementType });

mutation('planMovement', {
  access: 'writer',
  description: 'Reserves stock for a transfer. There is one movement for each lot and serial number.',
  args: { input: planMovementInput },
  type: resultType<{ movements: Movement[] }>('MovementsResult', { movements: [MovementType] }),
  change: async (change, { input }) => ({ movements: await planMovement(change, input) }),
});

mutation('executeMovement', {
  access: 'writer',
  description: 'Books a planned movement. CONFLICT if it is no longer planned, or its lot has expired or is blocked.',
  args: { input: executeMovementInput },
  type: MovementResult,
  change: async (change, { input }) => ({ movement: await executeMovement(change, input) }),
});

mutation('cancelMovement', {
  access: 'writer',
  description: 'Releases what a planned movement holds. For a SHIP movement, those goods no longer count as picked.',
  args: { input: cancelMovementInput },
  type: MovementResult,
  change: async (change, { input }) => ({ movement: await cancelMovement(change, input) }),
});
