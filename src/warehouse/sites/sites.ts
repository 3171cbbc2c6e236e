import { z } from 'zod';
import {
  type Change,
  codeInput,
  createEntity,
  createFields,
  defineEntity,
  type Entity,
  entityView,
  type EntityView,
  getEntity,
  getEntityByKey,
  listInput,
  newEntityColumns,
  nullable,
  type TenantScope,
  textField,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
  WaybillError,
} from '../../database/index.js';
import { refuseIfUsed } from '../shared/uses.js';

/** The site that is made for a tenant who stores something before creating one. Its id is the tenant's. */
const DEFAULT_SITE_CODE = 'MAIN';
const MAX_CROSS_AISLES = 100;
const MAX_METRES = 100_000;
/** Leaves room in the codes that are made from it, such as that of its staging. */
const MAX_CODE_LENGTH = 40;

export interface Site extends EntityView {
  code: string;
  name: string | null;
  crossAisles: number[];
}

export const sites: Entity<Site, 'sites'> = defineEntity({
  name: 'Site',
  label: 'site',
  table: 'sites',
  naturalKey: 'code',
  source: (db) => db.selectFrom('sites').selectAll(),
  fields: { code: textField, name: nullable(textField) },
  searched: ['code', 'name'],
  views: (rows): Site[] =>
    rows.map(({ code, name, crossAisles, ...row }) => ({
      ...entityView(row),
      code,
      name,
      crossAisles: JSON.parse(crossAisles) as number[],
    })),
  async beforeDelete(change, { id, code }) {
    const refusal = `The site "${code}" cannot be deleted`;
    if (id === (await firstSiteId(change))) throw new WaybillError('CONFLICT', `${refusal}: it is the first site.`);
    await refuseIfUsed(change, sites, id, refusal);
  },
});

const metresRule = `must be from -${MAX_METRES} to ${MAX_METRES} metres`;
export const metresInput = z.number().min(-MAX_METRES, metresRule).max(MAX_METRES, metresRule);
const siteCode = codeInput.refine(
  (code) => code.length <= MAX_CODE_LENGTH,
  `must have at most ${MAX_CODE_LENGTH} characters`,
);
const optionalFields = {
  name: textInput(200).nullish(),
  crossAisles: unchangedIfNull(listInput(metresInput, MAX_CROSS_AISLES)).describe(
    'Aisles run along y. These are the y values, in metres, at which one can change aisle.',
  ),
};

export const createSiteInput = z
  .object({ code: siteCode, ...optionalFields, ...createFields })
  .meta({ title: 'CreateSiteInput' });
export const updateSiteInput = z
  .object({ ...updateFields, code: unchangedIfNull(siteCode), ...optionalFields })
  .meta({ title: 'UpdateSiteInput' });

function storedAisles(values: number[]): string {
  return JSON.stringify([...new Set(values)].sort((left, right) => left - right));
}

export function createSite(change: Change, input: z.output<typeof createSiteInput>): Promise<Site> {
  const { code, name = null, crossAisles = [] } = input;
  return createEntity(change, sites, { code, name, crossAisles: storedAisles(crossAisles) }, { input });
}

export async function updateSite(change: Change, input: z.output<typeof updateSiteInput>): Promise<Site> {
  const { id, code, name, crossAisles } = input;
  const values = { code, name, crossAisles: crossAisles && storedAisles(crossAisles) };
  return await updateEntity(change, sites, await getEntity(change, sites, id), values, { input });
}

/** The oldest site, which cannot be deleted. Undefined while the tenant has stored nothing that needs one. */
export async function firstSiteId({ db, caller }: TenantScope): Promise<string | undefined> {
  const first = await db
    .selectFrom('sites')
    .select('id')
    .where('tenantId', '=', caller.tenantId)
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
  return first?.id;
}

/** The site with the code, or else the first. A default site raises no event, since its user never asked for one. */
export async function siteIdFor(change: Change, code: string | null | undefined): Promise<string> {
  if (code != null) return (await getEntityByKey(change, sites, code)).id;
  const first = await firstSiteId(change);
  if (first) return first;
  const columns = newEntityColumns(change, change.caller.tenantId);
  await change.db
    .insertInto('sites')
    .values({ ...columns, code: DEFAULT_SITE_CODE, name: null, crossAisles: '[]' })
    .execute();
  return columns.id;
}
