import { codeInput } from '../../../database/index.js';
import {
  createParty,
  createPartyInput,
  customers,
  type Party,
  type PartyEntity,
  suppliers,
  updateParty,
  updatePartyInput,
} from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import type { Ref } from '../connections.js';
import { EntityInterface, EntityOperations } from '../entities.js';

function declareParty(entity: PartyEntity): Ref<Party> {
  const { name } = entity;
  const type = builder.objectRef<Party>(name).implement({
    interfaces: [EntityInterface],
    fields: (t) => ({
      code: t.exposeString('code'),
      name: t.exposeString('name'),
      email: t.exposeString('email', { nullable: true }),
      phone: t.exposeString('phone', { nullable: true }),
      address: t.exposeString('address', { nullable: true }),
    }),
  });
  new EntityOperations(entity, type, { list: entity.table })
    .findBy('code', codeInput)
    .withInput(`create${name}`, [
      createPartyInput.meta({ title: `Create${name}Input` }),
      (change, input) => createParty(change, entity, input),
    ])
    .withInput(`update${name}`, [
      updatePartyInput.meta({ title: `Update${name}Input` }),
      (change, input) => updateParty(change, entity, input),
    ]);
  return type;
}

export const CustomerType = declareParty(customers);
export const SupplierType = declareParty(suppliers);
