import { users } from '../../../access/index.js';
import { codeInput } from '../../../database/index.js';
import {
  entryKind,
  findLot,
  ledger,
  type LedgerEntry,
  type Lot,
  lots,
  stockBy,
  updateLot,
  updateLotInput,
} from '../../../warehouse/index.js';
import { UserType } from '../access/users.js';
import { builder } from '../builder.js';
import { listQuery } from '../connections.js';
import { mutation, query } from '../operations.js';
import { resultType } from '../results.js';
import { enumType } from '../zod-types.js';
import { itemFields, locationFields, lotFields, quantityFields, StockType } from './types.js';

const LedgerEntryType = builder.objectRef<LedgerEntry>('LedgerEntry').implement({
  description: 'One change to one balance. Entries are never changed or removed.',
  fields: (t) => ({
    id: t.exposeID('id'),
    kind: t.expose('kind', { type: enumType(entryKind) }),
    time: t.expose('time', { type: 'DateTime' }),
    actor: t.exposeID('actor', { description: 'The id of the user whose token booked it.' }),
    onBehalfOf: t.exposeID('onBehalfOf', {
      nullable: true,
      description: 'The id of the person whose work it was, if a workflow booked it for them.',
    }),
    user: t.field({
      type: UserType,
      nullable: true,
      description: 'Who did it: that person, or else the actor.',
      resolve: ({ actor, onBehalfOf }, _args, context) => context.load(users, onBehalfOf ?? actor),
    }),
    ...itemFields(t),
    ...locationFields(t),
    ...lotFields(t),
    serial: t.exposeString('serial', { nullable: true }),
    blockReason: t.exposeString('blockReason', { nullable: true }),
    ...quantityFields(t, { quantity: 'The change in what is on hand.', reserved: 'The change in what is reserved.' }),
    reason: t.exposeString('reason', { nullable: true }),
    movementId: t.exposeID('movementId', { nullable: true }),
    documentId: t.exposeID('documentId', {
      nullable: true,
      description: 'The order, inbound delivery, replenishment order or count that it was for.',
    }),
  }),
});

listQuery('ledger', ledger, LedgerEntryType, {
  description: 'Filtered by `lotId` or `serial`, it is the history of that.',
});

const LotType = builder.objectRef<Lot>('Lot').implement({
  fields: (t) => ({
    id: t.exposeID('id'),
    ...itemFields(t),
    code: t.exposeString('code', { nullable: true, description: 'Null for stock that has only an expiry date.' }),
    expiresOn: t.expose('expiresOn', { type: 'Date', nullable: true }),
    blockReason: t.exposeString('blockReason', { nullable: true }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    stock: t.field({
      type: StockType,
      resolve: ({ id }, _args, context) => context.batch('Lot.stock', id, (ids) => stockBy(context, 'lotId', ids)),
    }),
  }),
});

listQuery('lots', lots, LotType);

query('lot', {
  access: 'reader',
  args: { sku: codeInput, code: codeInput },
  type: LotType,
  nullable: true,
  resolve: (context, { sku, code }) => findLot(context, sku, code),
});

mutation('updateLot', {
  access: 'writer',
  args: { input: updateLotInput },
  type: resultType<{ lot: Lot }>('LotResult', { lot: LotType }),
  change: async (change, { input }) => ({ lot: await updateLot(change, input) }),
});
