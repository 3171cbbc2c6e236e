import type { RunKey } from '../../src/api/console/views.js';
import { Store, useStore } from '../shared/store.js';

type Parameters = Record<string, string | null | undefined>;

const BASE = '/console';

const address = new Store(new URL(location.href));

/** A page's address. Names go in the query string, where `/` and `..` mean nothing special. */
export function href(path: string, parameters: Parameters = {}): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return `${BASE}/${path}${given.length > 0 ? `?${new URLSearchParams(given)}` : ''}`;
}

export function runHref({ workflowId, runId }: Pick<RunKey, 'workflowId'> & { runId?: string | null }): string {
  return href('workflows/run', { workflowId, runId });
}

export function navigate(to: string): void {
  history.pushState(null, '', to);
  address.set(new URL(location.href));
  scrollTo(0, 0);
}

/** Keeps a filter or a tab in the address, so that it can be reloaded and shared. */
export function setParameters(changes: Parameters): void {
  history.replaceState(null, '', href(pathOf(address.value), { ...parametersOf(address.value), ...changes }));
  address.set(new URL(location.href));
}

export function usePath(): string {
  return pathOf(useStore(address));
}

export function useParameters(): Record<string, string | undefined> {
  return parametersOf(useStore(address));
}

/** Makes plain links between pages change the page without loading it again. */
export function followLinks(): void {
  addEventListener('popstate', () => address.set(new URL(location.href)));
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    if (!link?.getAttribute('href')?.startsWith(`${BASE}/`) || link.target) return;
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(link.href);
  });
}

function pathOf(url: URL): string {
  return url.pathname.slice(BASE.length).replace(/^\/|\/$/g, '');
}

function parametersOf(url: URL): Record<string, string> {
  return Object.fromEntries(url.searchParams);
}
