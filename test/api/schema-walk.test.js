// Calls every operation of the schema without a token, with too small a role, and with another tenant's ids.
// A new operation is covered as it is added. If it names a new kind of thing, give the owner one in `fillTenant`.
import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
} from 'graphql';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { schema } from '../../src/api/graphql/schema.js';
import { openEngine } from '../../src/cli/start/engine.js';
import { Destinations, startRouter } from '../../src/events/index.js';
import { apiCaller, startTestApi } from '../support/api.js';
import { eventually, scratchFolder } from '../support/processes.js';
import { documentFor, warehouseOf } from '../support/warehouse.js';

const operations = ['query', 'mutation', 'subscription'].flatMap((kind) =>
  Object.values(schema.getRootType(kind).getFields()).map((field) => ({ kind, name: field.name, field })),
);

/** Written out here, and not read from the schema, so that a change of either is noticed. */
const ACCESS = {
  operator: /^(tenants|createTenant)$/,
  admin:
    /^(tokens|webhooks|updateTenant|createBadge|(create|update|delete|restore|revoke)(User|Device|DeviceToken|WorkerToken|Token|DataType|Webhook))$/,
  signedIn:
    /^(me|signOut|signInWithBadge|availableWork|checkAssignedWorkflows|claimWork|releaseWork|startableWork|startWork|currentStep|userDataInput|workChanged)$/,
};
const accessOf = ({ kind, name }) =>
  Object.keys(ACCESS).find((access) => ACCESS[access].test(name)) ?? (kind === 'mutation' ? 'writer' : 'reader');

const HOOK_URL = 'http://127.0.0.1:1/hook';
/** What the owner's things are known by. Each has "owned" in it, so a leak shows in a reply's text. */
const KEYS = {
  sku: 'owned-item',
  location: 'owned-bin',
  from: 'owned-bin',
  to: 'owned-dock',
  container: 'owned-pallet',
  lot: 'owned-lot',
  site: 'owned',
};
const PLAIN = { String: 'new', ID: 'new', Int: 1, Boolean: true, JSON: {}, Quantity: '1' };
const SPECIAL = {
  sscc: '095212340000000037',
  companyPrefix: '9521234',
  namespace: 'new',
  mediaType: 'text/plain',
  content: 'aGk=',
  entity: 'Item',
  url: HOOK_URL,
};

let api;
let owner;
let owned;
const closers = [];

async function fillTenant(w) {
  const ids = {};
  const add = async (name, input) => (ids[name] = (await w.change(`create${name}`, input, '{ id }')).id);
  const { sku, location, lot } = KEYS;
  const lines = [{ sku, quantity: 1 }];
  await w.change('registerWorkflow', { name: 'owned_OrderCreate', taskQueue: 'nobody' });
  await add('Item', { sku, name: 'owned' });
  await add('Location', { code: location });
  await w.location(KEYS.to);
  await w.location(KEYS.container, { kind: 'CONTAINER' });
  for (const name of ['Customer', 'Supplier', 'Site']) await add(name, { code: 'owned', name: 'owned' });
  for (const name of ['Order', 'InboundDelivery']) await add(name, { reference: 'owned', lines });
  await add('ReplenishmentRule', { sku, location, minimum: 1, maximum: 1 });
  await add('ReplenishmentOrder', { sku, location, quantity: 1 });
  await add('StockCount', { location });
  await add('Attachment', { entity: 'Item', entityId: ids.Item, name: 'owned', mediaType: 'text/plain', content: '' });
  await add('DataType', { name: 'owned', entity: 'Item', schema: {} });
  await add('User', { name: 'owned', roles: [] });
  await add('Device', { name: 'owned' });
  await add('Webhook', { url: HOOK_URL, events: ['NeverRaised'] });
  const badge = await w.run('createBadge', { input: { userId: ids.User } }, '{ token details { id } }');
  await w.receive(sku, location, 100, { lot });
  await w.location('owned-door', { kind: 'DOCK' });
  await w.receive(sku, 'owned-door', 1);
  ids.PutAway = (await w.list('putAways', {}, '{ id }'))[0].id;
  ids.Movement = (await w.allocate(ids.Order)).picks[0].id;
  const started = () => w.list('eventDeliveries', { where: { outcome: { eq: 'STARTED' } } }, '{ id workflowId runId }');
  const { id, workflowId, runId } = await eventually(async () => (await started())[0]);
  await w.run(
    'reportWork',
    { input: { workflowId, runId, workflowName: 'owned', title: 'owned', role: 'picker' } },
    '',
  );
  return { ids: { ...ids, Token: badge.details.id, Delivery: id }, workflowId, badge: badge.token };
}

beforeAll(async () => {
  const folder = scratchFolder();
  const log = pino({ level: 'silent' });
  const engine = await openEngine({ data: folder.path, grpcHost: '127.0.0.1', grpcPort: 0 }, log);
  const services = { namespaces: engine.namespaces, destinations: new Destinations([HOOK_URL]) };
  api = await startTestApi({ services });
  const router = await startRouter({
    retention: { eventDays: 90 },
    ...services,
    database: api.database,
    log,
    retry: { maxAttempts: 100, backoffMs: 50 },
  });
  closers.push(
    () => router.close(),
    () => api.close(),
    () => engine.close(),
    folder.remove,
  );
  owner = warehouseOf(await api.admin.addTenant('owner'));
  owned = await fillTenant(owner);
});
afterAll(async () => {
  for (const close of closers) await close();
});

/** The owner's value for an argument that names something, or undefined if it names nothing. */
function ownedValue(operation, argument) {
  const creates = operation.startsWith('create');
  if (argument === 'id') {
    const kinds = Object.keys(owned.ids).filter((kind) => operation.toLowerCase().includes(kind.toLowerCase()));
    const kind = { receiveContainer: 'InboundDelivery', startPicking: 'Order', finishPicking: 'Order' }[operation];
    const id = owned.ids[kind ?? kinds.toSorted((left, right) => right.length - left.length)[0]];
    return id ?? expect.fail(`The owner has nothing for the id of ${operation}.`);
  }
  if (argument === 'code' && !creates)
    return { location: KEYS.location, lot: KEYS.lot, scan: KEYS.sku }[operation] ?? 'owned';
  if (argument === 'name')
    return { dataType: 'owned', startWorkflow: 'owned_OrderCreate', unregisterWorkflow: 'owned_OrderCreate' }[
      operation
    ];
  if (operation === 'createItem') return undefined;
  const { ids, workflowId, badge } = owned;
  return {
    ...KEYS,
    workflowId,
    badge,
    userId: ids.User,
    deviceId: ids.Device,
    entityId: creates ? ids.Item : undefined,
  }[argument];
}

/** Valid arguments: all that are required, and a `workflowId` wherever one is taken. */
function argumentsOf({ name, field }) {
  let namesSomething = false;
  function valueOf(key, type) {
    const nullable = getNullableType(type);
    if (isListType(nullable)) return [valueOf(key, nullable.ofType)];
    if (isInputObjectType(nullable)) return fill(Object.values(nullable.getFields()));
    const value = ownedValue(name, key);
    namesSomething ||= value !== undefined;
    return value ?? SPECIAL[key] ?? (isEnumType(nullable) ? nullable.getValues()[0].name : PLAIN[nullable.name]);
  }
  const fill = (fields) =>
    Object.fromEntries(
      fields
        .filter((each) => isNonNullType(each.type) || each.name === 'workflowId')
        .map((each) => [each.name, valueOf(each.name, each.type)]),
    );
  const args = fill(field.args);
  if (/^re(assign|port)Work$/.test(name)) args.input.role = 'picker';
  return { args, namesSomething };
}

/** Every plain field, and those of a list's nodes. */
function selectionOf(type) {
  if (isLeafType(getNamedType(type))) return '';
  const fields = Object.values(getNamedType(type).getFields()).filter(
    (each) => each.name === 'nodes' || isLeafType(getNamedType(each.type)),
  );
  return `{ __typename ${fields.map((each) => `${each.name} ${selectionOf(each.type)}`).join(' ')} }`;
}

async function attempt(caller, operation) {
  const document = documentFor(operation.name, selectionOf(operation.field.type));
  const { data, errors } = await caller.send(document, argumentsOf(operation).args);
  return { code: errors?.[0].extensions.code, message: errors?.[0].message, value: data?.[operation.name] };
}

const isEmpty = (value) => value == null || value.length === 0;
const calls = operations.filter(({ kind }) => kind !== 'subscription');
const lists = calls.filter(({ kind, field }) => kind === 'query' && !field.args.some((arg) => isNonNullType(arg.type)));

test('every operation refuses a call without a token', async () => {
  expect(operations.length).toBeGreaterThan(130);
  for (const operation of operations) {
    expect((await attempt(apiCaller(api.url), operation)).code, operation.name).toBe('UNAUTHENTICATED');
  }
});

test('every operation refuses a role that is too small', async () => {
  const callers = {
    operator: owner,
    admin: await owner.addUser(['writer', 'reader']),
    writer: await owner.addUser(['reader', 'picker']),
    reader: await owner.addUser(['picker', 'Admin']),
    signedIn: await owner.addUser(['visitor']),
  };
  for (const operation of operations) {
    const access = accessOf(operation);
    expect(operation.field.extensions.access, operation.name).toBe(access);
    if (access === 'signedIn' && !argumentsOf(operation).namesSomething) continue;
    // Those that anyone may call refuse what is not theirs: here, work for the role picker.
    const refusals = access === 'signedIn' ? ['FORBIDDEN', 'CONFLICT'] : ['FORBIDDEN'];
    expect(refusals, operation.name).toContain((await attempt(callers[access], operation)).code);
  }
});

test("no operation shows or touches another tenant's things", async () => {
  const readAll = () => Promise.all(lists.map((operation) => attempt(owner, operation)));
  const before = await readAll();
  const stranger = await api.admin.addUser(['admin', 'picker']);
  const traces = new RegExp(['owned', ...Object.values(owned.ids)].join('|'));
  for (const operation of lists) {
    const { code, value } = await attempt(stranger, operation);
    expect(code, operation.name).toBeUndefined();
    expect(JSON.stringify(value), operation.name).not.toMatch(traces);
  }

  const naming = calls.filter((operation) => argumentsOf(operation).namesSomething);
  expect(naming.length).toBeGreaterThan(100);
  for (const operation of naming) {
    const { code, value, message } = await attempt(stranger, operation);
    // Workflow ids are a tenant's own, so this reports work of the stranger's that has the same one.
    if (operation.name === 'reportWork') continue;
    const isRefused = code === 'NOT_FOUND' || (operation.name === 'signInWithBadge' && code === 'FORBIDDEN');
    const findsNothing =
      !code && (operation.name === 'scan' ? !JSON.stringify(value).includes(owned.ids.Item) : isEmpty(value));
    expect.soft(isRefused || findsNothing, `${operation.name}: ${code} ${message} ${JSON.stringify(value)}`).toBe(true);
  }
  expect(await readAll()).toEqual(before);

  // The same calls find their things for the owner, so the refusals were about the tenant.
  const needsWorker = /^(currentStep|claimWork|userDataInput|syncWork)$/;
  const rank = ({ name }) => (/^(delete|unregister)/.test(name) ? 1 : name.startsWith('restore') ? 2 : 0);
  for (const operation of naming
    .filter(({ name }) => !needsWorker.test(name))
    .toSorted((left, right) => rank(left) - rank(right))) {
    const { code, value, message } = await attempt(owner, operation);
    const isFound = code ? ['CONFLICT', 'FORBIDDEN', 'BAD_USER_INPUT'].includes(code) : !isEmpty(value);
    expect.soft(isFound, `${operation.name}: ${code} ${message}`).toBe(true);
  }
});

test('an id inside an otherwise valid call is not taken from another tenant', async () => {
  const w = warehouseOf(await api.admin.addTenant('neighbour'));
  await w.item('A');
  await w.location('B');
  const lines = [{ sku: 'A', quantity: 1 }];
  for (const [name, input] of [
    ['createOrder', { reference: 'R', lines, customer: 'owned' }],
    ['createInboundDelivery', { reference: 'R', lines, supplier: 'owned' }],
    ['createLocation', { code: 'C', parent: KEYS.to }],
    ['createItem', { sku: 'C', name: 'C', dataType: 'owned' }],
    ['receiveStock', { sku: 'A', location: KEYS.to, quantity: 1 }],
  ]) {
    await expect(w.change(name, input), name).rejects.toMatchObject({ code: 'NOT_FOUND' });
  }
  const where = { or: [{ itemId: { eq: owned.ids.Item } }, { within: KEYS.location }] };
  for (const name of ['ledger', 'balances']) expect(await w.list(name, { where }, '{ id }')).toEqual([]);
});
