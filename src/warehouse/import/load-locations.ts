import { parseInput } from '../../database/index.js';
import { groupBy } from '../shared/common.js';
import { type Location, locations } from '../locations/locations.js';
import { requireSite } from '../locations/site-bounds.js';
import { createLocation, createLocationInput, updateLocation } from '../locations/write.js';
import { siteIdFor } from '../sites/sites.js';
import { addRefusal, findNamed, groupsOf, type Load, lookUp } from './loader.js';
import { quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';
import { TABLES } from './tables.js';

/** Makes each location, or updates it. Rows may come in any order. An empty cell changes nothing. */
export async function loadLocations(load: Load): Promise<void> {
  const { change, counts } = load;
  const known = await findNamed(load, locations, 'code', 'parent');
  const rows = [
    ...groupsOf(
      { ...load, advance() {} },
      'code',
      TABLES.locations.map(({ name }) => name),
    ),
  ].map(([first]) => first);
  const codes = new Set(rows.map(({ values }) => values.code));
  const children = groupBy(rows, ({ values }) => (codes.has(values.parent) ? values.parent : undefined));

  async function write(row: TableRow): Promise<void> {
    const { values } = row;
    const input = parseInput(createLocationInput, {
      code: values.code,
      parent: values.parent,
      site: values.site_code,
      sscc: values.sscc,
      kind: values.location_kind?.toUpperCase(),
      role: values.location_role?.toUpperCase(),
      walkOrder: values.walk_order && Number(values.walk_order),
      capacity: values.container_capacity && Number(values.container_capacity),
    });
    const parentId = input.parent ? lookUp(load, known, row, 'parent', 'location')?.id : undefined;
    // It is written even under a wrong parent, so that the rows below it are not all reported too.
    if (parentId === undefined) input.parent = undefined;
    const location = known.get(input.code);
    if (location && input.site) await requireSite(change, location, await siteIdFor(change, input.site));
    const { kind, role, walkOrder, capacity, sscc } = input;
    const stated = Object.entries({ parentId, kind, role, walkOrder, capacity, sscc });
    if (!location) {
      known.set(input.code, await createLocation(change, input));
      counts.created++;
    } else if (stated.every(([field, value]) => value === undefined || value === location[field as keyof Location])) {
      counts.unchanged++;
    } else {
      await updateLocation(change, { ...input, id: location.id });
      counts.updated++;
    }
  }

  // The list grows as it is walked, which takes each parent before its children.
  const ordered = [...(children.get(undefined) ?? [])];
  for (const row of ordered) {
    await write(row).catch((error: unknown) => addRefusal(load, error, row.row));
    for (const child of children.get(row.values.code) ?? []) ordered.push(child);
    load.advance(1);
  }
  const reached = new Set(ordered);
  for (const { row, values } of rows.filter((each) => !reached.has(each))) {
    load.problems.add({
      row,
      column: 'parent',
      message: `The parents of ${quote(values.code!)} go round in a circle.`,
    });
  }
}
