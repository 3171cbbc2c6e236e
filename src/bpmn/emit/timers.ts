const AMOUNT = String.raw`\d{1,9}(?:\.\d{1,3})?`;
const DURATION = String.raw`P(?=.)(?:\d{1,2}Y)?(?:\d{1,3}M)?(?:\d{1,3}W)?(?:${AMOUNT}D)?(?:T(?=.)(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?)?`;
const MOMENT = String.raw`\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])(?:T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?(?:\[[\w/+-]+\])?)?`;
const ISO_TIME = new RegExp(String.raw`^(?:${DURATION}|${MOMENT}|R\d*/(?:${MOMENT}/)?(?=.*[1-9])${DURATION})$`);

const UNITS: [RegExp, string][] = [
  [/^(s|secs?|seconds?|sekunden?)$/, 'PT#S'],
  [/^(mins?|minutes?|minuten)$/, 'PT#M'],
  [/^(h|hrs?|hours?|hourly|stunden?)$/, 'PT#H'],
  [/^(d|days?|daily|tag(en?)?)$/, 'P#D'],
  [/^(weeks?|weekly|wochen?)$/, 'P#W'],
  [/^(months?|monthly|monat(en?)?)$/, 'P#M'],
];

/** An ISO 8601 time, also where it is written as a constant of FEEL. */
export function constantTime(text: string): string | undefined {
  const bare = /^=?\s*(?:(?:duration|date and time|date)\s*\(\s*"(.*)"\s*\)|@?"(.*)")$/.exec(text);
  const time = bare?.[1] ?? bare?.[2] ?? text;
  return ISO_TIME.test(time) ? time : undefined;
}

/** The time that words such as "2 hours", "after 1 day" or "every 10 min" give, if they give exactly one. */
export function timeInWords(text: string): string | undefined {
  const words: string[] = text.toLowerCase().match(/\d+(?:[.,:]\d+)*|\p{L}+/gu) ?? [];
  const [position, ...others] = [...words.keys()].filter((index) => UNITS.some(([unit]) => unit.test(words[index]!)));
  if (position === undefined || others.length > 0) return undefined;
  const unit = words[position]!;
  const repeats = unit.endsWith('ly') || words.some((word) => /^(every|each|alle|jeden?)$/.test(word));
  const numbers = words.filter((word) => /^\d/.test(word));
  const before = words[position - 1] ?? '';
  const amount = numbers.length === 0 && (repeats || /^(an?|one)$/.test(before)) ? '1' : before;
  const isSingle =
    numbers.length === 0 ? !/^(other|two|three|half)$/.test(before) && !words.includes('half') : numbers.length === 1;
  if (!isSingle || !/^[1-9]\d{0,2}$/.test(amount) || words.includes('before')) return undefined;
  return (repeats ? 'R/' : '') + UNITS.find(([pattern]) => pattern.test(unit))![1].replace('#', amount);
}
