export function allOf(...conditions: (string | false | undefined)[]): string {
  return conditions.filter(Boolean).join(' AND ');
}
