import type { z } from 'zod';
import {
  defineEntity,
  entityView,
  type EntityView,
  enumField,
  flagField,
  getEntity,
  idField,
  intField,
  nullable,
  type TenantScope,
  textField,
  WaybillError,
} from '../../database/index.js';
import { MAX_LINES, requireStatus, taskStatus } from '../shared/common.js';

export interface CountLine {
  sku: string;
  lot: string | null;
  expiresOn: string | null;
  serial: string | null;
  expected: string;
  counted: string;
  difference: string;
}

export interface StockCount extends EntityView {
  status: z.output<typeof taskStatus>;
  priority: number;
  locationId: string;
  location: string;
  itemId: string | null;
  sku: string | null;
  parentId: string | null;
  isArea: boolean;
  isStarted: boolean;
  awaitsApproval: boolean;
  submittedBy: string | null;
  approvedBy: string | null;
  completedAt: string | null;
  lineCount: number;
  /** At most `MAX_LINES`, because a view travels in events. */
  lines: CountLine[];
}

export function differs({ difference }: CountLine): boolean {
  return difference !== '0';
}

function linesOf(json: string): Pick<StockCount, 'lines' | 'lineCount'> {
  const all: CountLine[] = JSON.parse(json);
  return { lineCount: all.length, lines: all.length > MAX_LINES ? all.filter(differs).slice(0, MAX_LINES) : all };
}

export const stockCounts = defineEntity({
  name: 'StockCount',
  label: 'stock count',
  table: 'stockCounts',
  source: (db) =>
    db
      .selectFrom('stockCounts')
      .innerJoin('locations', 'locations.id', 'locationId')
      .leftJoin('items', 'items.id', 'itemId')
      .selectAll('stockCounts')
      .select(['items.sku', 'locations.code as location']),
  fields: {
    status: enumField(taskStatus),
    priority: intField,
    locationId: idField,
    location: textField,
    sku: nullable(textField),
    parentId: nullable(idField),
    awaitsApproval: flagField,
  },
  searched: ['location', 'sku'],
  views: (rows): StockCount[] =>
    rows.map(({ status, priority, locationId, location, itemId, sku, parentId, ...row }) => ({
      ...entityView(row),
      status,
      priority,
      locationId,
      location,
      itemId,
      sku,
      parentId,
      isArea: row.isArea === 1,
      isStarted: row.ledgerMark !== null,
      awaitsApproval: row.awaitsApproval === 1,
      submittedBy: row.submittedBy,
      approvedBy: row.approvedBy,
      completedAt: row.completedAt,
      ...linesOf(row.lines),
    })),
  beforeDelete: async (_change, count) => requireStatus('The count', count.status, ['COMPLETED', 'CANCELLED']),
});

export async function allLinesOf({ db }: TenantScope, count: StockCount): Promise<CountLine[]> {
  if (count.lines.length === count.lineCount) return count.lines;
  const row = await db.selectFrom('stockCounts').select('lines').where('id', '=', count.id).executeTakeFirstOrThrow();
  return JSON.parse(row.lines);
}

/** An open count that someone could be counting now. */
export async function getCountable(scope: TenantScope, id: string): Promise<StockCount> {
  const count = await getEntity(scope, stockCounts, id);
  requireStatus('The count', count.status, ['OPEN']);
  if (count.isArea) {
    throw new WaybillError('CONFLICT', `"${count.location}" is an area. Each location in it has a count of its own.`);
  }
  if (count.awaitsApproval) {
    throw new WaybillError('CONFLICT', 'The count waits for approval. Approve it, or have it counted again.');
  }
  return count;
}

/** The person behind a change: the user for whom a worker acts, or else the caller. */
export function personOf({ caller }: TenantScope): string {
  return caller.onBehalfOf ?? caller.userId;
}
