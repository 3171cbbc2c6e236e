import { entityOperations, type Operation, withInput } from '../shared/api-operations.js';
import { entityObjectType, type EntityType, orNull } from '../shared/api-types.js';
import {
  createParty,
  createPartyInput,
  customers,
  type Party,
  type PartyEntity,
  suppliers,
  updateParty,
  updatePartyInput,
} from './parties.js';

const fields = {
  code: 'String',
  name: 'String',
  email: orNull('String'),
  phone: orNull('String'),
  address: orNull('String'),
} as const;

export const customerType = entityObjectType(customers, { fields });
export const supplierType = entityObjectType(suppliers, { fields });

function partyOperations(entity: PartyEntity, type: EntityType<Party>): Operation {
  const { name } = entity;
  return entityOperations(type, {
    list: entity.table,
    findBy: 'code',
    mutations: {
      [`create${name}`]: withInput(createPartyInput.meta({ title: `Create${name}Input` }), (change, input) =>
        createParty(change, entity, input),
      ),
      [`update${name}`]: withInput(updatePartyInput.meta({ title: `Update${name}Input` }), (change, input) =>
        updateParty(change, entity, input),
      ),
    },
  });
}

export const operations = [partyOperations(customers, customerType), partyOperations(suppliers, supplierType)];
