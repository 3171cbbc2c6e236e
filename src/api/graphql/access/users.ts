import {
  createUser,
  createUserInput,
  type Session,
  updateUser,
  updateUserInput,
  type User,
  users,
} from '../../../access/index.js';
import { userType, withInput } from '../../../warehouse/index.js';
import { builder } from '../builder.js';
import { EntityOperations } from '../entities.js';
import { query } from '../operations.js';
import { objectRef } from '../warehouse/object-types.js';

export const UserType = objectRef<User>(userType);

builder.objectFields(UserType, (t) => ({
  name: t.exposeString('name'),
  email: t.exposeString('email', { nullable: true, description: 'What an identity provider knows the user by.' }),
  roles: t.exposeStringList('roles'),
  isService: t.exposeBoolean('isService', { description: 'True for a user that Waybill itself acts as.' }),
}));

new EntityOperations(users, UserType, { list: 'users', writeAccess: 'admin' }).findBy('id').mutations({
  createUser: withInput(createUserInput, createUser),
  updateUser: withInput(updateUserInput, updateUser),
});

const Caller = builder.objectRef<Session>('Caller').implement({
  fields: (t) => ({
    id: t.exposeID('userId', { description: "The user's id; for a device's own token, the device's." }),
    name: t.exposeString('name'),
    roles: t.exposeStringList('roles'),
    deviceId: t.exposeID('deviceId', { nullable: true }),
    namespace: t.exposeString('namespace', { description: "The tenant's Temporal namespace." }),
    timeZone: t.exposeString('timeZone'),
  }),
});

query('me', { access: 'signedIn', type: Caller, resolve: (context) => context.caller });
