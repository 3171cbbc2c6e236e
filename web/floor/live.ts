import { token } from '../shared/token.js';
import { sendUnsent } from './answers.js';
import { watchWork } from './api.js';
import { language } from './language.js';
import { connection } from './state.js';
import { onWorkChange, refresh } from './work.js';

const RETRY_MS = 2000;
/** A connection can die without a sign, so the work is read this often even when nothing is heard. */
const CHECK_MS = 20_000;

/** Keeps the work current and retries the unsent answer, for as long as the page is open. */
export function stayUpToDate(): void {
  let watch: AbortController | undefined;

  const startWatching = (): void => {
    const own = (watch = new AbortController());
    void watchWork(onWorkChange, own.signal)
      // The refresh that follows finds out whether the connection was lost or the token was refused.
      .catch(() => undefined)
      .then(() => {
        if (watch === own) watch = undefined;
        return refresh();
      });
  };
  const retry = (): void => {
    if (!token.value) return;
    if (!watch) startWatching();
    void sendUnsent().then(() => (connection.value === 'online' ? undefined : refresh()));
  };
  const startAgain = (): void => {
    watch?.abort();
    watch = undefined;
    void refresh();
    retry();
  };

  startAgain();
  token.listen(startAgain);
  // The server translates the titles of work, so a new language needs them read again.
  language.listen(() => void refresh());
  addEventListener('online', startAgain);
  addEventListener('offline', () => connection.set('offline'));
  // A handheld that slept has lost its connection.
  document.addEventListener('visibilitychange', () => document.hidden || startAgain());
  setInterval(retry, RETRY_MS);
  setInterval(() => void refresh(), CHECK_MS);
}
