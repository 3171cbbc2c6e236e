export const ADMIN_TOKEN = 'test-admin-token';

/**
 * Calls an API as one user. `call` gives the data or throws an error with the GraphQL error's `code`; `send` gives the
 * whole reply, with its HTTP `status`.
 */
export function apiCaller(url, token) {
  async function send(query, variables, headers = {}) {
    const response = await fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }), ...headers },
      body: JSON.stringify({ query, variables }),
    });
    return { status: response.status, ...(await response.json()) };
  }

  async function call(query, variables, headers) {
    const { data, errors } = await send(query, variables, headers);
    if (errors) throw Object.assign(new Error(errors[0].message), errors[0].extensions);
    return data;
  }

  return {
    url,
    token,
    send,
    call,
    /** A caller for a new user of the same tenant, with their `id`. */
    async addUser(roles, name = roles.join(' and ') || 'nobody') {
      const create = 'mutation ($input: CreateUserInput!) { createUser(input: $input) { user { id } } }';
      const { id } = (await call(create, { input: { name, roles } })).createUser.user;
      const issue = 'mutation ($id: ID!) { createToken(input: { userId: $id }) { token } }';
      return { ...apiCaller(url, (await call(issue, { id })).createToken.token), id };
    },
    /** A caller for the administrator of a new tenant. */
    async addTenant(namespace, timeZone = 'UTC') {
      const create = 'mutation ($input: CreateTenantInput!) { createTenant(input: $input) { token } }';
      return apiCaller(
        url,
        (await call(create, { input: { name: namespace, namespace, timeZone } })).createTenant.token,
      );
    },
  };
}
