/** A value in a visibility query. Whatever the text holds, it stays one string. */
export function quote(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}

export function allOf(...conditions: (string | false | undefined)[]): string {
  return conditions.filter(Boolean).join(' AND ');
}
