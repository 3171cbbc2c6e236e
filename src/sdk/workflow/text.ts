/** Words for a person: one string, or one per language with English as the fallback. */
export type Text = string | { en: string; [language: string]: string | undefined };

/** The text in the first of `languages` that it has. */
export function translate(text: Text, languages: readonly string[] = []): string {
  if (typeof text === 'string') return text;
  const language = languages.find((candidate) => Object.hasOwn(text, candidate));
  return text[language ?? 'en'] ?? text.en;
}
