import { parseInput } from '../../database/index.js';
import { groupBy } from '../shared/common.js';
import { type Location, locations } from '../locations/locations.js';
import { requireSite } from '../locations/site-bounds.js';
import { createLocation, createLocationInput, updateLocation } from '../locations/write.js';
import { convertMeasure } from '../shared/units.js';
import { sites } from '../sites/sites.js';
import { addRefusal, customDataOf, findNamed, groupsOf, type Load, lookUp, writeRecord } from './loader.js';
import { quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';
import { TABLES } from './tables.js';

const COLUMNS = TABLES.locations.map(({ name }) => name);

function pointOf({ problems, notes }: Load, { row, values, remarks = {} }: TableRow): { x?: number; y?: number } {
  const [x, y] = ['x', 'y'].map((axis) => {
    const [amount, unit] = [values[axis], remarks[axis]];
    const metres = amount && unit && convertMeasure(amount, unit, 'm');
    if (metres && metres !== amount) notes.add('the coordinates are converted to metres.', row);
    return metres ?? amount;
  });
  if (x !== undefined && y !== undefined) return { x: Number(x), y: Number(y) };
  if (x ?? y) problems.add({ row, column: x ? 'x' : 'y', message: 'A point needs both x and y.' });
  return {};
}

/** A carrier exists only while someone works with it. Elsewhere, a container stands in for it and holds its stock. */
function kindOf({ notes }: Load, { row, values }: TableRow, stored: Location | undefined): string | undefined {
  const kind = values.location_kind?.toUpperCase();
  if (kind !== 'CARRIER') return kind;
  if (!stored) notes.add('a carrier cannot be imported, so a container is made in its place.', row);
  return stored ? undefined : 'CONTAINER';
}

/** Makes each location, or updates it. Rows may come in any order. An empty cell changes nothing. */
export async function loadLocations(load: Load): Promise<void> {
  const { change } = load;
  const known = await findNamed(load, locations, 'code', 'parent');
  const knownSites = await findNamed(load, sites, 'site_code');
  const rows = [...groupsOf({ ...load, advance() {} }, 'code', COLUMNS)].map(([first]) => first);
  const codes = new Set(rows.map(({ values }) => values.code));
  const children = groupBy(rows, ({ values }) => (codes.has(values.parent) ? values.parent : undefined));

  async function write(row: TableRow): Promise<void> {
    const {
      code,
      name,
      sscc,
      container_capacity: capacity,

      walk_order: walkOrder,
      location_role: role,
    } = row.values;
    // It is written even under a wrong parent, so that the rows below it are not all reported too.
    const parent = row.values.parent ? lookUp(load, known, row, 'parent', 'location') : undefined;
    const location = known.get(code!);
    const site = row.values.site_code ? lookUp(load, knownSites, row, 'site_code', 'site') : undefined;
    if (site && location)
      await requireSite(change, location, site.id).catch((error: unknown) =>
        addRefusal(load, error, row.row, 'site_code'),
      );
    const stored = location && {
      ...location,
      site: site?.code,
      parent: location.parentId === parent?.id ? parent.code : null,
    };
    await writeRecord(load, row, stored, {
      read: () =>
        parseInput(createLocationInput, {
          code,
          name,
          parent: parent?.code,
          kind: kindOf(load, row, location),
          walkOrder: walkOrder && Number(walkOrder),
          site: site?.code,
          sscc,
          capacity: capacity && Number(capacity),
          role: role?.toUpperCase().replace(' ', '_'),
          ...pointOf(load, row),
          ...customDataOf(row),
        }),
      create: async (input) => known.set(input.code, await createLocation(change, input)),
      update: (input) => updateLocation(change, input),
    });
  }

  // The list grows as it is walked, which takes each parent before its children.
  const ordered = [...(children.get(undefined) ?? [])];
  for (const row of ordered) {
    await write(row);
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
