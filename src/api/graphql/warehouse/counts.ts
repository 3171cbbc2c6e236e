import {
  cancelStockCount,
  completeStockCount,
  completeStockCountInput,
  type CountLine,
  createStockCount,
  createStockCountInput,
  startStockCount,
  type StockCount,
  stockCounts,
  taskStatus,
  updateStockCount,
  updateStockCountInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityInterface, EntityOperations } from '../entities.js';
import { enumType } from '../zod-types.js';
import { locationFields, lotFields, quantityFields } from './types.js';

const CountLineType = builder.objectRef<CountLine>('CountLine').implement({
  fields: (t) => ({
    sku: t.exposeString('sku'),
    ...lotFields(t),
    serial: t.exposeString('serial', { nullable: true }),
    ...quantityFields(t, { expected: '', counted: '', difference: '' }),
  }),
});

const StockCountType = builder.objectRef<StockCount>('StockCount').implement({
  description: 'A count of one location, without those below it.',
  interfaces: [EntityInterface],
  fields: (t) => ({
    status: t.expose('status', { type: enumType(taskStatus) }),
    priority: t.exposeInt('priority'),
    ...locationFields(t),
    sku: t.exposeString('sku', { nullable: true, description: 'Set if only this item is counted.' }),
    lines: t.expose('lines', { type: [CountLineType], description: 'Empty until it is completed.' }),
  }),
});

new EntityOperations(stockCounts, StockCountType, { list: 'stockCounts' })
  .findBy('id')
  .withInput('createStockCount', [createStockCountInput, createStockCount])
  .withInput('updateStockCount', [updateStockCountInput, updateStockCount])
  .byId(
    'startStockCount',
    startStockCount,
    'Says that counting begins. If stock then moves there, completing is a CONFLICT.',
  )
  .withInput(
    'completeStockCount',
    [completeStockCountInput, completeStockCount],
    'Books the differences. Reservations of stock that was not found are cut, the latest first.',
  )
  .byId('cancelStockCount', cancelStockCount);
