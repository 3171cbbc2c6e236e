import { type Change, type Tables, WaybillError } from '../../database/index.js';
import { ssccProblem } from '../barcodes/index.js';

/** One scan must name one location, so an SSCC may be neither another location's SSCC nor its code. */
export async function checkSscc(
  { db, caller }: Change,
  { id, code, kind, sscc }: Pick<Tables['locations'], 'id' | 'code' | 'kind' | 'sscc'>,
): Promise<void> {
  if (sscc !== null && kind !== 'CONTAINER') throw new WaybillError('BAD_USER_INPUT', 'Only a CONTAINER has an SSCC.');
  const labels = [code, sscc ?? code].filter((text) => !ssccProblem(text));
  if (labels.length === 0) return;
  const others = db
    .selectFrom('locations')
    .select(['code', 'sscc'])
    .where('tenantId', '=', caller.tenantId)
    .where('deletedAt', 'is', null)
    .where('id', '<>', id);
  const other =
    (await others.where('sscc', 'in', labels).executeTakeFirst()) ??
    (sscc && (await others.where('code', '=', sscc).executeTakeFirst()));
  if (other) throw new WaybillError('CONFLICT', `"${other.code}" has the SSCC ${other.sscc ?? other.code} already.`);
}
