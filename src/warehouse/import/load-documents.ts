import type { Entity, EntityView } from '../../database/index.js';
import { MAX_LINES } from '../shared/common.js';
import { formatQuantity } from '../shared/quantity.js';
import { sites } from '../sites/sites.js';
import { addRefusal, changesTo, findItems, findNamed, groupsOf, type Load, lookUp } from './loader.js';
import { quantityReader } from './quantities.js';
import { quote } from './table/problems.js';
import type { TableRow } from './table/read-table.js';

export interface Line {
  sku: string;
  quantity: string;
}

/** Something that has a reference and lines, as an order and a delivery have. */
interface DocumentKind<View extends EntityView> {
  entity: Entity<View>;
  /** The columns that describe the whole document. */
  columns: string[];
  /** What a line has beside its item and quantity. */
  lineOf(row: TableRow): object;
  /** The lists of lines that a file may give for a document that exists. */
  linesOf(document: View): Line[][];
  /** What the first row says of the document, under the names that its view has. */
  detailsOf(row: TableRow): Record<string, unknown>;
  create(input: Record<string, unknown>, row: TableRow): Promise<unknown>;
}

function summary(lines: Line[]): string {
  return JSON.stringify(lines.map((line) => JSON.stringify(line)).sort());
}

/** Makes a document of the rows that share a reference. One that exists must have the same lines, and is left alone. */
export async function loadDocuments<View extends EntityView>(load: Load, kind: DocumentKind<View>): Promise<void> {
  const { counts, problems, notes } = load;
  const { label } = kind.entity;
  const knownItems = await findItems(load);
  const known = await findNamed(load, kind.entity, 'reference');
  const knownSites = await findNamed(load, sites, 'site_code');
  const quantityOf = quantityReader(load, knownItems.values());

  function readLine(row: TableRow): Line | undefined {
    const item = lookUp(load, knownItems, row, 'sku', 'item');
    const quantity = quantityOf(row, item);
    if (quantity === 0)
      problems.add({ row: row.row, column: 'quantity', message: 'The quantity must be more than 0.' });
    return item && quantity ? { sku: item.sku, quantity: formatQuantity(quantity), ...kind.lineOf(row) } : undefined;
  }

  for (const group of groupsOf(load, 'reference', [...kind.columns, 'site_code'])) {
    const [first] = group;
    const { row } = first;
    const reference = first.values.reference!;
    const lines = group.flatMap((each) => readLine(each) ?? []);
    const site = first.values.site_code ? lookUp(load, knownSites, first, 'site_code', 'site') : undefined;
    const details = { ...kind.detailsOf(first), siteId: site?.id };
    if (lines.length < group.length) continue;
    const document = known.get(reference);
    const refuse = (message: string): void => problems.add({ row, column: 'reference', message });
    if (lines.length > MAX_LINES) refuse(`An ${label} has at most ${MAX_LINES} lines, and this has ${lines.length}.`);
    else if (!document) {
      try {
        await kind.create({ reference, lines, site: site?.code, ...details }, first);
        counts.created++;
      } catch (error) {
        addRefusal(load, error, row);
      }
    } else if (kind.linesOf(document).some((stored) => summary(stored) === summary(lines))) {
      counts.unchanged++;
      if (changesTo(document, details))
        notes.add(`the ${label} exists with the same lines but other details, and is left as it is.`, row);
    } else refuse(`The ${label} ${quote(reference)} exists already, with other lines.`);
  }
}
