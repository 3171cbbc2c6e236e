import { locationCode, locationType } from '../locations/api.js';
import { byId, entityOperations, withInput } from '../shared/api-operations.js';
import { described, entityObjectType, objectType, orNull, reference } from '../shared/api-types.js';
import { taskStatus } from '../shared/common.js';
import { lotFields } from '../stock/api.js';
import { completeStockCount, completeStockCountInput } from './complete.js';
import {
  cancelStockCount,
  type CountLine,
  createStockCount,
  createStockCountInput,
  startStockCount,
  stockCounts,
  updateStockCount,
  updateStockCountInput,
} from './counts.js';

const countLineType = objectType<CountLine>('CountLine', {
  fields: {
    sku: 'String',
    ...lotFields,
    serial: orNull('String'),
    expected: 'Quantity',
    counted: 'Quantity',
    difference: 'Quantity',
  },
});

export const stockCountType = entityObjectType(stockCounts, {
  description: 'A count of one location, without those below it.',
  fields: {
    status: taskStatus,
    priority: 'Int',
    location: locationCode,
    sku: orNull('String', 'Set if only this item is counted.'),
    lines: described([countLineType], 'Empty until it is completed.'),
  },
  computed: () => ({ locationDetails: reference(locationType, 'locationId') }),
});

export const operations = [
  entityOperations(stockCountType, {
    list: 'stockCounts',
    findBy: 'id',
    mutations: {
      createStockCount: withInput(createStockCountInput, createStockCount),
      updateStockCount: withInput(updateStockCountInput, updateStockCount),
      startStockCount: byId(
        startStockCount,
        'Says that counting begins. If stock then moves there, completing is a CONFLICT.',
      ),
      completeStockCount: withInput(
        completeStockCountInput,
        completeStockCount,
        'Books the differences. Reservations of stock that was not found are cut, the latest first.',
      ),
      cancelStockCount: byId(cancelStockCount),
    },
  }),
];
