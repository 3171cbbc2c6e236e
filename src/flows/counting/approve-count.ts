import type { Person } from '../../sdk/workflow/index.js';
import type { Count } from '../activities/counts.js';
import { warehouse } from '../shared/warehouse.js';
import { ApproveCount } from './screens.js';

const OWN_COUNT = {
  en: 'You took part in this count. Hand it back, so that someone else can approve it.',
  de: 'Eigene Zählungen muss jemand anderes freigeben. Bitte die Aufgabe zurückgeben.',
};

/** Has a person book a count's differences, or order a recount of them. */
export async function approveCount(person: Person, { id, location, countedBy }: Count): Promise<void> {
  const { differences, total } = await warehouse.readDifferences(id);
  const lines = differences.map(({ expected, counted, ...goods }) => ({
    ...goods,
    change: `${expected} → ${counted}`,
  }));
  const facts = { location, differences: lines, more: total - differences.length || null };
  const decision = await person.ask(ApproveCount, facts, {
    check: (answer, user) => (!('recount' in answer) && user && countedBy.includes(user.id) ? OWN_COUNT : undefined),
  });
  await ('recount' in decision ? warehouse.recountDifferences(id) : warehouse.approveCount(id, person.user?.id));
}
