import { z } from 'zod';
import { parseInput } from '../../database/index.js';
import { itemType } from '../items/api.js';
import { items } from '../items/items.js';
import { locationCode, locationType } from '../locations/api.js';
import { byId, entityOperations, mutationsReturning, query, withInput } from '../shared/api-operations.js';
import { computed, described, entityObjectType, objectType, orNull, reference } from '../shared/api-types.js';
import { MAX_LINES, taskStatus } from '../shared/common.js';
import { lotFields } from '../stock/api.js';
import { allLinesOf, type CountLine, type StockCount, stockCounts } from './counts.js';
import { abcClass, createCycleCounts, createCycleCountsInput, type DueCount, dueCounts, dueFields } from './cycle.js';
import {
  countersOf,
  differencesOf,
  recordStockCount,
  recordStockCountInput,
  recountStockCount,
  resumeStockCount,
  startStockCount,
  uncountedItemIds,
} from './entries.js';
import {
  cancelStockCount,
  createStockCount,
  createStockCountInput,
  updateStockCount,
  updateStockCountInput,
} from './lifecycle.js';
import { type CountPolicy, getCountPolicy, updateCountPolicy, updateCountPolicyInput } from './policy.js';
import {
  approveStockCount,
  completeStockCount,
  completeStockCountInput,
  countOutcome,
  type CountVerdict,
  submitStockCount,
} from './submit.js';

const LISTED_ITEMS = 20;
const firstItems = { first: z.int().min(0).max(MAX_LINES).nullish().describe(`Default: ${LISTED_ITEMS}.`) };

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

const stockCountType = entityObjectType(stockCounts, {
  description: 'A count of one location. Each location below it has a count of its own.',
  fields: {
    status: taskStatus,
    priority: 'Int',
    location: locationCode,
    sku: orNull('String', 'Set if only this item is counted.'),
    parentId: orNull('ID', 'The count of a location above this one, which ordered this count.'),
    isArea: described('Boolean', 'An area has nothing to count itself, and is closed with the last of its locations.'),
    isStarted: 'Boolean',
    awaitsApproval: 'Boolean',
    submittedBy: orNull('ID'),
    approvedBy: orNull('ID'),
    completedAt: orNull('DateTime'),
  },
  computed: () => ({
    locationDetails: reference(locationType, 'locationId'),
    lines: computed(
      described([countLineType], 'Empty until it is completed, or waits for approval.'),
      (count, loader) => allLinesOf(loader, count),
    ),
    differences: computed(
      described(
        [countLineType],
        'The lines that differ from the books. During counting, they follow what is recorded.',
      ),
      (count, loader) => differencesOf(loader, count),
    ),
    countedBy: computed(
      described(['ID'], 'The users who took part in it, and so may not approve it.'),
      (count, loader) => countersOf(loader, count),
    ),
    uncounted: computed(
      described([itemType], 'The items that the books have in the location, and of which nothing is recorded yet.'),
      async (count, loader, args) => {
        const { first } = parseInput(z.object(firstItems), args);
        const ids = await uncountedItemIds(loader, count, first ?? LISTED_ITEMS);
        return await Promise.all(ids.map(async (id) => (await loader.load(items, id))!));
      },
      firstItems,
    ),
  }),
});

const verdictType = objectType<CountVerdict>('CountVerdict', {
  fields: {
    outcome: countOutcome,
    skus: described(['String'], 'The items to count again.'),
    stockCount: stockCountType,
  },
});

const policyType = objectType<CountPolicy>('CountPolicy', {
  description: "A count needs approval if an item's differences exceed both tolerances.",
  fields: {
    toleranceQuantity: described('Quantity', "In the item's own unit."),
    tolerancePercent: described('Int', 'Of what the books have of the item in the location.'),
    daysForA: described('Int', 'The days after which a location of class A is due for a cycle count.'),
    daysForB: 'Int',
    daysForC: 'Int',
  },
});

const dueCountType = objectType<DueCount>('DueCount', {
  fields: { location: locationCode, class: abcClass, lastCountedAt: orNull('DateTime') },
});

export const operations = [
  entityOperations(stockCountType, {
    list: 'stockCounts',
    findBy: 'id',
    mutations: {
      createStockCount: withInput(
        createStockCountInput,
        createStockCount,
        'Also orders a count of each bin below the location. If such a count is open already, it returns that one.',
      ),
      updateStockCount: withInput(updateStockCountInput, updateStockCount),
      startStockCount: byId(
        startStockCount,
        'Says that counting begins, and forgets what was recorded. Stock that moves there afterwards has to be counted again.',
      ),
      recordStockCount: withInput(
        recordStockCountInput,
        recordStockCount,
        'Notes some of what was found. It books nothing.',
      ),
      resumeStockCount: byId(
        resumeStockCount,
        'Says that counting goes on, and forgets what was recorded of the items that have moved.',
      ),
      recountStockCount: byId(
        recountStockCount,
        'Forgets what was recorded of the items that differ, and withdraws the count from approval.',
      ),
      completeStockCount: withInput(
        completeStockCountInput,
        completeStockCount,
        'Books the differences, without approval. Reservations of stock that was not found are cut, the latest first.',
      ),
      cancelStockCount: byId(cancelStockCount),
    },
  }),
  mutationsReturning<CountVerdict>(
    { name: 'CountVerdictResult', field: 'verdict', type: verdictType },
    {
      submitStockCount: byId(submitStockCount, 'Books what was recorded, unless it is in doubt or needs approval.'),
      approveStockCount: byId(approveStockCount, 'Books the differences. Nobody may approve what they counted.'),
    },
  ),
  query('countPolicy', { args: {}, type: policyType, resolve: getCountPolicy }),
  mutationsReturning<CountPolicy>(
    { name: 'CountPolicyResult', field: 'countPolicy', type: policyType },
    { updateCountPolicy: withInput(updateCountPolicyInput, updateCountPolicy) },
  ),
  query('dueCounts', {
    description: 'The locations that createCycleCounts would have counted now.',
    args: dueFields,
    type: [dueCountType],
    resolve: dueCounts,
  }),
  mutationsReturning<StockCount[]>(
    { name: 'StockCountsResult', field: 'stockCounts', type: [stockCountType] },
    {
      createCycleCounts: withInput(
        createCycleCountsInput,
        createCycleCounts,
        'Orders a count of each location that is due, by the ABC class of its items.',
      ),
    },
  ),
];
