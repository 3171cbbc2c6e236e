import type { SavedMapping } from '../../warehouse/import/index.js';
import { callSystem, type SystemOptions } from '../shared/running-system.js';
import { flagOf, forShell } from './import-report.js';

function asFlags({ options }: SavedMapping): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const texts = typeof value === 'string' ? [value] : Object.entries(value ?? {}).map((pair) => pair.join('='));
    return texts.map((text) => `${flagOf(name)} ${forShell(text)}`);
  });
}

export async function listMappings(options: SystemOptions): Promise<void> {
  const { mappings } = (await (await callSystem(options, '/import/mappings')).json()) as { mappings: SavedMapping[] };
  for (const mapping of mappings)
    console.log(`${mapping.table} ${forShell(mapping.name)}: ${asFlags(mapping).join(' ')}`);
  if (mappings.length === 0)
    console.log('No mapping is saved. Save one with `waybill import ... --save-mapping NAME`.');
}

export async function deleteMapping(table: string, name: string, options: SystemOptions): Promise<void> {
  await callSystem(options, `/import/mappings?${new URLSearchParams({ table, name }).toString()}`, {
    method: 'DELETE',
  });
  console.log(`Deleted the mapping ${forShell(name)} for ${table}.`);
}
