// Turns what each subject of the warehouse declares into GraphQL. A new subject needs no change here.
import { codeInput, type EntityView, idInput } from '../../../database/index.js';
import { type Operation, registeredSubjects } from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { listQuery } from '../connections.js';
import { declareMutations, EntityOperations } from '../entities.js';
import { query } from '../operations.js';
import { resultType } from '../results.js';
import { computedFields, fieldOptions, objectRef, outputType } from './object-types.js';

function declare(operation: Operation): void {
  switch (operation.kind) {
    case 'entity': {
      const { type, list, findBy, mutations } = operation;
      const operations = new EntityOperations(type.entity, objectRef<EntityView>(type), { list });
      operations.findBy(findBy, findBy === 'id' ? idInput : codeInput).mutations(mutations);
      break;
    }
    case 'list': {
      const { name, listing, type, description } = operation;
      listQuery(name, listing, objectRef(type), { description });
      break;
    }
    case 'query': {
      const { name, type, description, args, resolve } = operation;
      query(name, { ...fieldOptions(type), access: 'reader', description, args, resolve });
      break;
    }
    case 'mutations': {
      const { name, field, type } = operation.result;
      const result = resultType<Record<string, unknown>>(name, { [field]: outputType(type) });
      declareMutations(operation.mutations, { access: 'writer', result, field });
    }
  }
}

for (const { operations, extensions = [] } of registeredSubjects()) {
  for (const operation of operations) declare(operation);
  for (const { type, fields } of extensions) builder.objectFields(objectRef(type), (t) => computedFields(t, fields));
}
