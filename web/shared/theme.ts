import { savedStore } from './store.js';
import './theme.css';

type Theme = 'system' | 'light' | 'dark';
export type Tone = 'neutral' | 'info' | 'good' | 'warn' | 'bad';

export const theme = savedStore<Theme>('theme', 'system');

export function followTheme(): void {
  const apply = (): void => document.documentElement.setAttribute('data-theme', theme.value);
  apply();
  theme.listen(apply);
}
