import { locations } from '../locations/locations.js';
import { registerSubject } from '../shared/registry.js';
import { operations } from './api.js';

export { allocateInput } from './allocation.js';
export * from './execute.js';
export * from './movements.js';

registerSubject({
  operations,
  uses: [
    {
      of: locations,
      reason: 'a planned movement ends there',
      find: ({ db }, id) =>
        db.selectFrom('movements').select('id').where('status', '=', 'PLANNED').where('toId', '=', id).limit(1),
    },
  ],
});
