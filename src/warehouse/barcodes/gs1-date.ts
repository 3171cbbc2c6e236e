/** YYMMDD as an ISO date, or undefined if there is no such day. Day 00 is the last of the month. */
export function readGs1Date(digits: string, currentYear: number): string | undefined {
  const month = Number(digits.slice(2, 4));
  const day = Number(digits.slice(4, 6));
  // GS1 places a two-digit year between 49 years back and 50 years ahead.
  const earliest = currentYear - 49;
  const year = earliest + ((((Number(digits.slice(0, 2)) - earliest) % 100) + 100) % 100);
  const lastDay = new Date(Date.UTC(year, month, 0)).getUTCDate();
  if (month < 1 || month > 12 || day > lastDay) return undefined;
  return `${year}-${digits.slice(2, 4)}-${String(day || lastDay).padStart(2, '0')}`;
}
