import { z } from 'zod';
import {
  defineEntity,
  entityView,
  type EntityView,
  enumField,
  flagField,
  getEntity,
  type Entity,
  idField,
  intField,
  nullable,
  sortKeyField,
  textField,
  WaybillError,
} from '../../database/index.js';
import { refuseIfUsed } from '../shared/uses.js';
import { withinCondition } from './tree.js';

/** Where picked goods go. It is made when it is first needed. */
export const STAGING_CODE = 'STAGING';

export const locationKind = z.enum(['AREA', 'BIN', 'CONTAINER', 'DOCK', 'STAGING']).meta({
  title: 'LocationKind',
  description:
    'A CONTAINER, such as a pallet, moves with its contents. Nothing is allocated from a DOCK or from STAGING.',
});

export interface Location extends EntityView {
  code: string;
  name: string | null;
  kind: z.output<typeof locationKind>;
  parentId: string | null;
  walkOrder: number | null;
  pickable: boolean;
  allocatable: boolean;
}

export const locations: Entity<Location, 'locations'> = defineEntity({
  name: 'Location',
  label: 'location',
  table: 'locations',
  naturalKey: 'code',
  source: (db) => db.selectFrom('locations').selectAll(),
  fields: {
    code: textField,
    name: nullable(textField),
    kind: enumField(locationKind),
    parentId: nullable(idField),
    walkOrder: nullable(intField),
    walk: sortKeyField,
    allocatable: flagField,
  },
  conditions: { within: withinCondition('id') },
  searched: ['code', 'name'],
  views: (rows): Location[] =>
    rows.map(({ code, name, kind, parentId, walkOrder, pickable, allocatable, ...row }) => ({
      ...entityView(row),
      code,
      name,
      kind,
      parentId,
      walkOrder,
      pickable: pickable === 1,
      allocatable: allocatable === 1,
    })),
  beforeDelete: (change, { id, code }) =>
    refuseIfUsed(change, locations, id, `The location "${code}" cannot be deleted`),
  async beforeRestore(change, { parentId }) {
    const parent = parentId && (await getEntity(change, locations, parentId, { includeDeleted: true }));
    if (parent && parent.deletedAt) throw new WaybillError('CONFLICT', `Restore its parent "${parent.code}" first.`);
  },
});
