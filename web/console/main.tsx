import { render } from 'preact';
import { followTheme } from '../shared/theme.js';
import { acceptSignInLinks } from '../shared/token.js';
import { App } from './app.js';
import { followLinks } from './router.js';
import './shell.css';
import './ui/ui.css';

followTheme();
acceptSignInLinks();
followLinks();
render(<App />, document.getElementById('app') as HTMLElement);
