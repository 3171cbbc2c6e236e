import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { startTestApi } from '../support/api.js';

export let api, tenant;

/** Starts the API, and gives each test an empty warehouse as `tenant`. */
export function withTenants() {
  let count = 0;
  beforeAll(async () => void (api = await startTestApi()));
  afterAll(() => api?.close());
  beforeEach(async () => void (tenant = await api.admin.addTenant(`tenant-${++count}`)));
}

export function request(path, { caller = tenant, headers, ...init } = {}) {
  return fetch(api.url + path, { ...init, headers: { authorization: `Bearer ${caller.token}`, ...headers } });
}

/** An option that is a list is repeated. */
export async function load(table, body, { caller, headers, ...options } = {}) {
  const query = Object.entries(options).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  const init = { method: 'POST', body: await body, caller, headers };
  const response = await request(`/import/${table}?${new URLSearchParams(query)}`, init);
  return { status: response.status, ...(await response.json()) };
}

export async function loadAll(files, options) {
  for (const [table, body] of Object.entries(files))
    expect(await load(table, body, options)).toMatchObject({ errors: [] });
}

export async function download(table, format, caller) {
  return Buffer.from(await (await request(`/export/${table}?format=${format}`, { caller })).arrayBuffer());
}

export async function csv(table, caller) {
  return String(await download(table, 'csv', caller))
    .slice(1)
    .replaceAll('\r', '');
}

export const faults = (report) => report.errors.map(({ row, column, message }) => `${row} ${column}: ${message}`);
