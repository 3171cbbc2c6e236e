import { z } from 'zod';
import {
  type Change,
  codeInput,
  getEntitiesByKey,
  idInput,
  listInput,
  type TenantScope,
} from '../../database/index.js';
import { locations } from '../locations/locations.js';
import { availableBalances, type BalanceQuery } from '../stock/balances.js';
import type { Movement } from './movements.js';

export const allocateInput = z
  .object({
    id: idInput,
    excludeLocations: listInput(codeInput, 500).nullish().describe('Codes of locations to take nothing from.'),
  })
  .meta({ title: 'AllocateInput' });

export async function excludedIds(
  change: Change,
  { excludeLocations }: z.output<typeof allocateInput>,
): Promise<string[]> {
  return [...(await getEntitiesByKey(change, locations, excludeLocations ?? [])).values()].map(
    (location) => location.id,
  );
}

export function allocatableBalances(scope: TenantScope, itemId: string): BalanceQuery {
  return availableBalances(scope, itemId).where('locations.allocatable', '=', 1);
}

/** Without the excluded locations, and without those where this document's movements of the item came up short. */
export function avoiding(query: BalanceQuery, itemId: string, earlier: Movement[], excluded: string[]): BalanceQuery {
  const short = earlier.filter(
    (each) => each.itemId === itemId && each.status === 'EXECUTED' && each.moved !== each.quantity,
  );
  const avoided = [...new Set([...excluded, ...short.map((movement) => movement.fromId)])];
  return avoided.length ? query.where('balances.locationId', 'not in', avoided) : query;
}
