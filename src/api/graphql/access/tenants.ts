import {
  createTenant,
  createTenantInput,
  getTenant,
  issueToken,
  listTenants,
  type Tenant,
  updateTenant,
  updateTenantInput,
} from '../../../access/index.js';
import { builder } from '../builder.js';
import { mutation, query } from '../operations.js';
import { resultType } from '../results.js';

const TenantType = builder.objectRef<Tenant>('Tenant').implement({
  fields: (t) => ({
    id: t.exposeID('id'),
    name: t.exposeString('name'),
    namespace: t.exposeString('namespace', { description: "The tenant's Temporal namespace." }),
    timeZone: t.exposeString('timeZone', { description: 'Where expiry days end.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
  }),
});

query('tenant', {
  access: 'reader',
  description: "The caller's own.",
  type: TenantType,
  resolve: (context) => getTenant(context, context.caller.tenantId),
});

query('tenants', { access: 'operator', type: [TenantType], resolve: (context) => listTenants(context) });

mutation('createTenant', {
  access: 'operator',
  description: "`token` is that of the new tenant's first administrator. It is shown this once.",
  args: { input: createTenantInput },
  type: resultType<{ tenant: Tenant; token: string }>('NewTenantResult', { tenant: TenantType, token: 'String' }),
  returnsSecret: true,
  async change(transaction, { input }) {
    const { tenant, change, adminId } = await createTenant(transaction, input);
    const { token } = await issueToken(change, { kind: 'API', userId: adminId, name: 'First token' });
    return { tenant, token };
  },
});

mutation('updateTenant', {
  access: 'admin',
  description: "Changes the caller's own.",
  args: { input: updateTenantInput },
  type: resultType<{ tenant: Tenant }>('TenantResult', { tenant: TenantType }),
  change: async (change, { input }) => ({ tenant: await updateTenant(change, input) }),
});
