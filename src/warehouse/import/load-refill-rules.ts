import { findEntities, parseInput } from '../../database/index.js';
import { locations } from '../locations/locations.js';
import { replenishmentRules } from '../replenishment/replenishment.js';
import {
  createReplenishmentRule,
  createReplenishmentRuleInput,
  updateReplenishmentRule,
} from '../replenishment/write.js';
import { formatQuantity, toMicros } from '../shared/quantity.js';
import { customDataOf, findItems, findNamed, type Load, lookUp, writeRecord } from './loader.js';
import { quantityReader } from './quantities.js';

/** Makes the rule for each item and location, or updates it. */
export async function loadRefillRules(load: Load): Promise<void> {
  const { change } = load;
  const knownItems = await findItems(load);
  const knownLocations = await findNamed(load, locations, 'location');
  const quantityOf = quantityReader(load, knownItems.values());
  const itemIds = [...knownItems.values()].map(({ id }) => id);
  const rules = await findEntities(change, replenishmentRules, 'itemId', itemIds);
  const known = new Map(rules.map((rule) => [`${rule.itemId} ${rule.locationId}`, rule]));
  const rowsByPlace = new Map<string, number>();

  for (const row of load.rows) {
    load.advance(1);
    const item = lookUp(load, knownItems, row, 'sku', 'item');
    const location = lookUp(load, knownLocations, row, 'location', 'location');
    const [minimum, maximum] = [quantityOf(row, item, 'minimum'), quantityOf(row, item, 'maximum')];
    if (!item || !location || minimum === undefined || maximum === undefined) continue;
    const place = `${item.id} ${location.id}`;
    if (rowsByPlace.has(place)) {
      const message = `Row ${rowsByPlace.get(place)} has a rule for this item and location already.`;
      load.problems.add({ row: row.row, column: 'location', message });
      continue;
    }
    rowsByPlace.set(place, row.row);
    const rule = known.get(place);
    const stored = rule && { ...rule, minimum: toMicros(rule.minimum), maximum: toMicros(rule.maximum) };
    const levels = { minimum: formatQuantity(minimum), maximum: formatQuantity(maximum) };
    await writeRecord(load, row, stored, {
      read: () =>
        parseInput(createReplenishmentRuleInput, {
          sku: item.sku,
          location: location.code,
          ...levels,
          ...customDataOf(row),
        }),
      create: (input) => createReplenishmentRule(change, input),
      update: (input) => updateReplenishmentRule(change, input),
    });
  }
}
