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
  nullable,
  textField,
  textInput,
  unchangedIfNull,
  updateEntity,
  updateFields,
} from '../../database/index.js';
import { refuseIfUsed } from '../shared/uses.js';

/** A customer or a supplier. */
export interface Party extends EntityView {
  code: string;
  name: string;
  email: string | null;
  phone: string | null;
  address: string | null;
}

export type PartyEntity = Entity<Party, 'customers' | 'suppliers'>;

function defineParty(name: string, table: PartyEntity['table']): PartyEntity {
  const label = name.toLowerCase();
  const entity: PartyEntity = defineEntity({
    name,
    label,
    table,
    naturalKey: 'code',
    source: (db) => db.selectFrom(table).selectAll(),
    fields: { code: textField, name: textField, email: nullable(textField) },
    searched: ['code', 'name', 'email', 'address'],
    views: (rows): Party[] =>
      rows.map(({ code, name, email, phone, address, ...row }) => ({
        ...entityView(row),
        code,
        name,
        email,
        phone,
        address,
      })),
    beforeDelete: (change, { id, code }) =>
      refuseIfUsed(change, entity, id, `The ${label} "${code}" cannot be deleted`),
  });
  return entity;
}

export const customers = defineParty('Customer', 'customers');
export const suppliers = defineParty('Supplier', 'suppliers');

const name = textInput(200);
const contact = { email: textInput(254).nullish(), phone: textInput(50).nullish(), address: textInput(1000).nullish() };

export const createPartyInput = z.object({ code: codeInput, name, ...contact, ...createFields });
export const updatePartyInput = z.object({
  ...updateFields,
  code: unchangedIfNull(codeInput),
  name: unchangedIfNull(name),
  ...contact,
});

export function createParty(
  change: Change,
  entity: PartyEntity,
  input: z.output<typeof createPartyInput>,
): Promise<Party> {
  const { code, name, email = null, phone = null, address = null } = input;
  return createEntity(change, entity, { code, name, email, phone, address }, { input });
}

export async function updateParty(
  change: Change,
  entity: PartyEntity,
  input: z.output<typeof updatePartyInput>,
): Promise<Party> {
  const { id, code, name, email, phone, address } = input;
  return await updateEntity(
    change,
    entity,
    await getEntity(change, entity, id),
    { code, name, email, phone, address },
    { input },
  );
}
