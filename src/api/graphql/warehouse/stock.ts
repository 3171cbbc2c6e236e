import type { z } from 'zod';
import { type Change, codeInput } from '../../../database/index.js';
import {
  adjustStock,
  adjustStockInput,
  type Balance,
  balances,
  blockStock,
  blockStockInput,
  moveStock,
  moveStockInput,
  readStock,
  receiveStock,
  receiveStockInput,
  type Stock,
  unblockStock,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { listQuery } from '../connections.js';
import { mutation, query } from '../operations.js';
import { resultType } from '../results.js';
import { itemFields, locationFields, lotFields, quantityFields, StockType } from './types.js';

query('stock', {
  access: 'reader',
  description: 'Stock in a location and all below it, or in the whole warehouse.',
  args: { sku: codeInput, location: codeInput.nullish() },
  type: StockType,
  resolve: (context, { sku, location }) => readStock(context, sku, location),
});

const BalanceType = builder.objectRef<Balance>('Balance').implement({
  description: 'What one location holds of one item, lot and serial number, free or blocked for one reason.',
  fields: (t) => ({
    id: t.exposeID('id'),
    ...itemFields(t),
    ...locationFields(t),
    ...lotFields(t),
    serial: t.exposeString('serial', { nullable: true }),
    blockReason: t.exposeString('blockReason', { nullable: true, description: "Its own, or else its lot's." }),
    receivedOn: t.expose('receivedOn', { type: 'Date' }),
    ...quantityFields(t, { onHand: '', reserved: '', available: '' }),
  }),
});

listQuery('balances', balances, BalanceType);

const StockResult = resultType<{ stock: Stock }>('StockResult', { stock: StockType });

function stockMutation<Schema extends z.ZodType>(
  name: string,
  input: Schema,
  run: (change: Change, input: z.output<Schema>) => Promise<Stock>,
  description: string,
): void {
  mutation(name, {
    access: 'writer',
    description: `${description} Returns the item's stock at that location.`,
    args: { input: input as z.ZodType },
    type: StockResult,
    change: async (change, args) => ({ stock: await run(change, args.input as z.output<Schema>) }),
  });
}

stockMutation('receiveStock', receiveStockInput, receiveStock, 'Books goods into a location, without a delivery.');
stockMutation('adjustStock', adjustStockInput, adjustStock, 'Adds stock to a location, or removes unreserved stock.');
stockMutation('moveStock', moveStockInput, moveStock, 'Moves unreserved stock out of a location at once.');
stockMutation('blockStock', blockStockInput, blockStock, 'Keeps unreserved stock in a location from being allocated.');
stockMutation(
  'unblockStock',
  blockStockInput,
  unblockStock,
  'Frees stock in a location that was blocked for that reason.',
);
