const MAX_WORDS = 8;
const MAX_WORD_LENGTH = 40;

const LANGUAGE = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch then this throw true try typeof undefined var void while with yield
  async exports module require Boolean Error Math Number Object Partial Promise Record`;

/** What the generated files import or declare themselves. */
const GENERATED = `activities Activities activitiesWith activityOptions ActivityOptions add answer callProcess cancelCatch
  cancelTransaction compare compensationBoundary compensationCatch compensationThrow conditional contains count
  countTokens data Data decision defineScreen Diagram DiagramData divide done equals errorCatch escalationCatch
  escalationThrow eventSubProcess every failAt field firstOf forEach inBackground inclusiveJoin input interruptOn
  isDefined isEmpty itemAt listContains loopCounter marker max message messageFlow messageThrow min noBranch
  optionsByActivity parallelJoin ProcessInput ProcessResult question reach runProcess screens Screens selection
  setTriggers signal signalThrow some startEventType subProcess sum task TaskScreen terminate timer toNumber toText
  undoWith userTask waitFor whenever withBoundary writtenActivities writtenScreens waybillReportWork`;

const RESERVED = new Set(`${LANGUAGE} ${GENERATED}`.split(/\s+/));

const SPELLED_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ß: 'ss', ø: 'o', æ: 'ae', ł: 'l', đ: 'd' };

/**
 * The words of a label, in lower case. Accents are dropped. Of other scripts, the ranges are those that every
 * version of JavaScript takes as letters: Greek, Cyrillic, Hebrew, Arabic, kana, Han and Hangul.
 */
function wordsOf(text: string): string[] {
  const plain = text
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[äöüßøæłđ]/g, (letter) => SPELLED_OUT[letter]!)
    .normalize('NFKD')
    .replace(/(?<=[a-zα-ω])[\u0300-\u036F]+|['’]/g, '')
    .normalize();
  const words = plain.match(/[a-z\dα-ωа-џґא-תء-غف-يぁ-ゔァ-ヺー一-龥가-힣]+/g) ?? [];
  const kept = words.slice(0, MAX_WORDS);
  while (words.length > MAX_WORDS && kept.length > 1 && /^(an?|and|for|in|of|on|or|the|to|with)$/.test(kept.at(-1)!))
    kept.pop();
  return kept.map((word) => word.slice(0, MAX_WORD_LENGTH));
}

export function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** From the first text that has any words. */
export function pascalCase(...texts: string[]): string {
  return (texts.map(wordsOf).find((words) => words.length > 0) ?? []).map(capitalized).join('');
}

export function camelCase(...texts: string[]): string {
  const name = pascalCase(...texts);
  return name.charAt(0).toLowerCase() + name.slice(1);
}

export function kebabCase(text: string): string {
  return wordsOf(text).join('-');
}

/** The name of an event or Temporal signal. One that is already a single word stays as it is. */
export function eventName(text: string): string {
  return /^[A-Za-z][\w.-]{0,99}$/.test(text)
    ? text
    : pascalCase(text)
        .replace(/^(?=\d|$)/, 'Event')
        .slice(0, 100);
}

export function isReserved(name: string): boolean {
  return RESERVED.has(name) || name in Object.prototype;
}

/** Hands out each name once. */
export class Names {
  private readonly counts = new Map<string, number>();

  /** `noun` says what it names, for a name that cannot stand alone. */
  claim(wanted: string, noun: string): string {
    let base = wanted;
    if (!/^\D/.test(base)) base = noun + base;
    else if (isReserved(base)) base += capitalized(noun);
    if (isReserved(base)) base += '1';
    let name = base;
    while (this.counts.has(name)) {
      const count = this.counts.get(base)! + 1;
      this.counts.set(base, count);
      name = /\d$/.test(base) ? `${base}x${count}` : `${base}${count}`;
    }
    this.counts.set(name, 1);
    return name;
  }

  has(name: string): boolean {
    return this.counts.has(name);
  }
}
