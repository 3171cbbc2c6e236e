import { z } from 'zod';
import {
  type Change,
  codeInput,
  findEntities,
  notFound,
  type TenantScope,
  updateEntity,
  WaybillError,
} from '../../database/index.js';
import { nextSscc, ssccProblem } from '../barcodes/index.js';
import { type Location, locations } from './locations.js';

export const ssccInput = codeInput.superRefine((sscc, context) => {
  const problem = ssccProblem(sscc);
  if (problem) context.addIssue(problem);
});

export const containerInput = codeInput.describe("The container's code or its SSCC.");

export const assignSsccInput = z
  .object({
    container: containerInput,
    companyPrefix: z
      .string()
      .regex(/^\d{4,12}$/, 'must be 4 to 12 digits')
      .describe('Your GS1 company prefix.'),
    extensionDigit: z.int().min(0).max(9).nullish().describe('The first digit. Default: 0.'),
  })
  .meta({ title: 'AssignSsccInput' });

/** The location that has the text as its code or as its SSCC. */
export async function findLocation(scope: TenantScope, text: string): Promise<Location | undefined> {
  const [location] = await findEntities(scope, locations, 'code', [text]);
  return location ?? (ssccProblem(text) ? undefined : (await findEntities(scope, locations, 'sscc', [text]))[0]);
}

export async function getContainer(scope: TenantScope, text: string): Promise<Location> {
  const location = await findLocation(scope, text);
  if (!location) throw notFound('location', text);
  if (location.kind === 'CONTAINER') return location;
  throw new WaybillError('BAD_USER_INPUT', `"${text}" is of the kind ${location.kind}; only a CONTAINER moves.`);
}

/** Gives a container the next SSCC of a company prefix. One that has an SSCC keeps it. */
export async function assignSscc(change: Change, input: z.output<typeof assignSsccInput>): Promise<Location> {
  const container = await getContainer(change, input.container);
  if (container.sscc !== null) return container;
  const stem = `${input.extensionDigit ?? 0}${input.companyPrefix}`;
  const last = await change.db
    .selectFrom('locations')
    .select('sscc')
    .where('tenantId', '=', change.caller.tenantId)
    .where('sscc', '>=', stem.padEnd(18, '0'))
    .where('sscc', '<=', stem.padEnd(18, '9'))
    .orderBy('sscc', 'desc')
    .limit(1)
    .executeTakeFirst();
  let sscc = nextSscc(stem, last?.sscc ?? undefined);
  while (sscc && (await findLocation(change, sscc))) sscc = nextSscc(stem, sscc);
  if (!sscc) {
    throw new WaybillError('CONFLICT', `The SSCCs that begin with ${stem} are used up. Give another extension digit.`);
  }
  return await updateEntity(change, locations, container, { sscc });
}
