import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { z } from 'zod';
import type { HttpMethod } from '../../src/api/console/route.js';
import type { ConsoleRoute } from '../../src/api/console/routes.js';
import type { SessionView } from '../../src/api/console/views.js';
import type { Exact } from '../../src/sdk/client/selection.js';
import { RequestError, requestJson } from '../shared/request.js';
import { savedStore } from '../shared/store.js';
import { authorization } from '../shared/token.js';

type PathOf<Method extends HttpMethod> = Extract<ConsoleRoute, { method: Method }>['path'];
type RouteAt<Path> = Extract<ConsoleRoute, { path: Path }>;
export type InputOf<Path extends ConsoleRoute['path']> = z.input<RouteAt<Path>['schema']>;
type ResultOf<Path> = Awaited<ReturnType<RouteAt<Path>['handle']>>;

const CODES_BY_STATUS: Record<number, string> = { 401: 'UNAUTHENTICATED', 403: 'FORBIDDEN', 404: 'NOT_FOUND' };

/** The chosen namespace. Only a server with no sign-in uses it; any other uses the namespace of the caller's tenant. */
export const namespace = savedStore('namespace', 'default');

export const Session = createContext<SessionView>({ name: '', namespace: '', namespaces: [], canWrite: false });

export function useSession(): SessionView {
  return useContext(Session);
}

/** Reads from one of the routes in `src/api/console`, whose definition gives the types. */
export function get<Path extends PathOf<'GET'>, Given extends InputOf<Path>>(
  path: Path,
  input: Exact<Given, InputOf<Path>>,
): Promise<ResultOf<Path>> {
  const given = Object.entries(input as Record<string, string | number | undefined>).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, String(value)]],
  );
  return call(`${path}?${new URLSearchParams(given)}`);
}

export function post<Path extends PathOf<'POST'>, Given extends InputOf<Path>>(
  path: Path,
  input: Exact<Given, InputOf<Path>>,
): Promise<ResultOf<Path>> {
  return call(path, input);
}

async function call<View>(path: string, body?: unknown): Promise<View> {
  const headers = { ...authorization(), 'waybill-namespace': encodeURIComponent(namespace.value) };
  const { status, reply } = await requestJson<View & { message: string }>(`/console/api/${path}`, { headers, body });
  if (status !== 200) throw new RequestError(CODES_BY_STATUS[status] ?? 'FAILED', reply.message);
  return reply;
}
