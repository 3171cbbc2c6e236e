import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { SessionView } from '../../src/api/console/views.js';
import { RequestError, requestJson } from '../shared/request.js';
import { savedStore } from '../shared/store.js';
import { authorization } from '../shared/token.js';

const CODES_BY_STATUS: Record<number, string> = { 401: 'UNAUTHENTICATED', 403: 'FORBIDDEN', 404: 'NOT_FOUND' };

/** Only a server with no sign-in heeds it. Elsewhere the namespace is the tenant's. */
export const namespace = savedStore('namespace', 'default');

export const Session = createContext<SessionView>({ name: '', namespace: '', namespaces: [], canWrite: false });

export function useSession(): SessionView {
  return useContext(Session);
}

/** Reads from the console's view of Temporal. */
export function get<View>(
  path: string,
  parameters: Record<string, string | number | null | undefined> = {},
): Promise<View> {
  const given = Object.entries(parameters).flatMap(([name, value]) => (value == null ? [] : [[name, String(value)]]));
  return call(`${path}?${new URLSearchParams(given)}`);
}

export function post<View = void>(path: string, body: object): Promise<View> {
  return call(path, body);
}

async function call<View>(path: string, body?: object): Promise<View> {
  const headers = { ...authorization(), 'waybill-namespace': encodeURIComponent(namespace.value) };
  const { status, reply } = await requestJson<View & { message: string }>(`/console/api/${path}`, { headers, body });
  if (status !== 200) throw new RequestError(CODES_BY_STATUS[status] ?? 'FAILED', reply.message);
  return reply;
}
