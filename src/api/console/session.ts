import { z } from 'zod';
import { type ConsoleCaller, route } from './route.js';
import type { SessionView } from './views.js';

export const sessionRoutes = [route('GET', 'session', z.object({}), describeSession)];

async function describeSession({ name, namespace, canWrite, listNamespaces }: ConsoleCaller): Promise<SessionView> {
  return { name, namespace: namespace.name, canWrite, namespaces: (await listNamespaces?.()) ?? [namespace.name] };
}
