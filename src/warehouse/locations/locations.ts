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
import { sites } from '../sites/sites.js';
import { requireRoom } from './capacity.js';
import { withinCondition } from './tree.js';
import { checkSscc } from './unique-sscc.js';

/** Where the first site's picked goods go. */
export const STAGING_CODE = 'STAGING';

export const locationKind = z.enum(['AREA', 'BIN', 'CONTAINER', 'DOCK', 'STAGING', 'TRANSIT', 'CARRIER']).meta({
  title: 'LocationKind',
  description:
    'A CONTAINER, such as a pallet, moves with its contents. TRANSIT holds what is on its way to a site. Nothing is allocated from there, from a DOCK or from STAGING. A CARRIER holds what a person has taken and not yet put down.',
});

export const locationRole = z.enum(['PICK_FACE', 'RESERVE', 'HOLD']).meta({
  title: 'LocationRole',
  description:
    'Orders take from a PICK_FACE. A RESERVE feeds only refills, and a HOLD feeds nothing. The strictest role among a location and its ancestors applies.',
});

export interface Location extends EntityView {
  code: string;
  name: string | null;
  kind: z.output<typeof locationKind>;
  parentId: string | null;
  walkOrder: number | null;
  siteId: string;
  capacity: number | null;
  sscc: string | null;
  x: number | null;
  y: number | null;
  role: z.output<typeof locationRole>;
  pickable: boolean;
  allocatable: boolean;
  feedsRefills: boolean;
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
    role: enumField(locationRole),
    siteId: idField,
    sscc: nullable(textField),
    parentId: nullable(idField),
    walkOrder: nullable(intField),
    walk: sortKeyField,
    allocatable: flagField,
  },
  conditions: { within: withinCondition('id') },
  searched: ['code', 'name', 'sscc'],
  views: (rows): Location[] =>
    rows.map(
      ({
        code,
        name,
        kind,
        parentId,
        walkOrder,
        siteId,
        capacity,
        sscc,
        x,
        y,
        role,
        allocatable,
        feedsRefills,
        ...row
      }) => ({
        ...entityView(row),
        code,
        name,
        kind,
        parentId,
        walkOrder,
        siteId,
        capacity,
        sscc,
        x,
        y,
        role,
        pickable: role === 'PICK_FACE',
        allocatable: allocatable === 1,
        feedsRefills: feedsRefills === 1,
      }),
    ),
  beforeDelete: (change, { id, code }) =>
    refuseIfUsed(change, locations, id, `The location "${code}" cannot be deleted`),
  async beforeRestore(change, location) {
    const { kind, parentId, siteId } = location;
    const site = await getEntity(change, sites, siteId, { includeDeleted: true });
    if (site.deletedAt) throw new WaybillError('CONFLICT', `Restore its site "${site.code}" first.`);
    const parent = parentId && (await getEntity(change, locations, parentId, { includeDeleted: true }));
    if (parent && parent.deletedAt) throw new WaybillError('CONFLICT', `Restore its parent "${parent.code}" first.`);
    await checkSscc(change, location);
    if (kind === 'CONTAINER') await requireRoom(change, parentId);
  },
});
