import { savedStore, Store } from './store.js';

/** Sent as a header and never as a cookie, so another site cannot make the browser use it. */
export const token = savedStore<string | null>('token', null);

/** Why the identity provider sent the person back without a token. */
export const signInError = new Store<string | null>(null);

/** The token in a sign-in link, or the text itself where it is no link. */
export function tokenIn(text: string): string {
  return /[#?&]token=([\w.~-]+)/.exec(text)?.[1] ?? text.trim();
}

/** Whether the text could be sent in a header at all. */
export function isTokenShaped(text: string): boolean {
  return /^[!-~]+$/.test(text);
}

/** Signs in from a link, now and later, and takes the token out of the address bar and the history. */
export function acceptSignInLinks(): void {
  const accept = (): void => {
    const { token: linked, error } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    if (!linked && !error) return;
    history.replaceState(null, '', location.pathname + location.search);
    signInError.set(error ?? null);
    if (linked && isTokenShaped(linked)) token.set(linked);
  };
  accept();
  addEventListener('hashchange', accept);
}

export function authorization(bearer: string | null = token.value): Record<string, string> {
  return bearer ? { authorization: `Bearer ${bearer}` } : {};
}
