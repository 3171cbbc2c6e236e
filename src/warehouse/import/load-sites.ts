import { parseInput } from '../../database/index.js';
import { createSite, createSiteInput, sites, updateSite } from '../sites/sites.js';
import { customDataOf, findNamed, groupsOf, type Load, writeRecord } from './loader.js';
import { LIST_SEPARATOR } from './table/cells.js';
import { quote } from './table/problems.js';

/** Makes each site, or updates it. */
export async function loadSites(load: Load): Promise<void> {
  const known = await findNamed(load, sites, 'code');
  for (const [row] of groupsOf(load, 'code', ['name', 'cross_aisles'])) {
    const { code, name, cross_aisles: aisles } = row.values;
    const metres = aisles?.split(LIST_SEPARATOR).map((text) => (text.trim() ? Number(text) : NaN));
    if (metres?.some(Number.isNaN)) {
      const message = `${quote(aisles!)} is not a list of metres, such as 0|12.5|30.`;
      load.problems.add({ row: row.row, column: 'cross_aisles', message });
      continue;
    }
    const crossAisles = metres && [...new Set(metres)].sort((a, b) => a - b);
    await writeRecord(load, row, known.get(code!), {
      read: () => parseInput(createSiteInput, { code, name, crossAisles, ...customDataOf(row) }),
      create: (input) => createSite(load.change, input),
      update: (input) => updateSite(load.change, input),
    });
  }
}
