import { render } from 'preact';
import { followTheme } from '../shared/theme.js';
import { acceptSignInLinks } from '../shared/token.js';
import { App } from './app.js';
import { followLanguage } from './language.js';
import { stayUpToDate } from './live.js';
import './floor.css';

followTheme();
followLanguage();
acceptSignInLinks();
stayUpToDate();
render(<App />, document.getElementById('app') as HTMLElement);

// Browsers offer service workers only on HTTPS and localhost.
if ('serviceWorker' in navigator) {
  navigator.serviceWorker.register('/floor/service-worker.js', { scope: '/floor' }).catch(console.warn);
}
