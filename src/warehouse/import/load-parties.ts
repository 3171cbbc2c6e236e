import { parseInput } from '../../database/index.js';
import { createParty, createPartyInput, type PartyEntity, updateParty } from '../parties/parties.js';
import { customDataOf, findNamed, groupsOf, type Loader, writeRecord } from './loader.js';

/** Makes each customer or supplier, or updates it. */
export function partyLoader(entity: PartyEntity): Loader {
  return async (load) => {
    const known = await findNamed(load, entity, 'code');
    for (const [row] of groupsOf(load, 'code', ['name', 'email', 'phone', 'address'])) {
      await writeRecord(load, row, known.get(row.values.code!), {
        read: () => parseInput(createPartyInput, { ...row.values, ...customDataOf(row) }),
        create: (input) => createParty(load.change, entity, input),
        update: (input) => updateParty(load.change, entity, input),
      });
    }
  };
}
