import { savedStore } from '../shared/store.js';
import { GERMAN } from './german.js';

type Language = 'en' | 'de';
/** The English text is the key, so a missing translation fails the type check. */
type Phrase = keyof typeof GERMAN;

export const language = savedStore<Language>('language', navigator.language.startsWith('de') ? 'de' : 'en');

export function followLanguage(): void {
  const apply = (): void => document.documentElement.setAttribute('lang', language.value);
  apply();
  language.listen(apply);
}

export function say(phrase: Phrase, values: Record<string, unknown> = {}): string {
  return fill(language.value === 'de' ? GERMAN[phrase] : phrase, values);
}

/** Puts values in the place of `{name}`. */
export function fill(text: string, values: Record<string, unknown>): string {
  return text.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
    const value = values[name];
    return typeof value === 'string' || typeof value === 'number' ? String(value) : placeholder;
  });
}

/** Only the separator changes, so no digit of an exact quantity is lost. */
export function formatDecimal(decimal: string): string {
  return language.value === 'de' ? decimal.replace('.', ',') : decimal;
}
