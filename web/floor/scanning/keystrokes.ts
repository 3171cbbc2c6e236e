// A scanner presses keys by position, and the device turns positions into characters by its own layout. When the two
// are set differently, what arrives is garbled, but the positions still say what a US scanner meant.

export type ScannerLayout = 'us' | 'device';

export interface Keystroke {
  /** The key's position, as in `KeyboardEvent.code`. */
  code: string;
  /** What the device made of it. */
  character: string;
  shift: boolean;
  timeMs: number;
}

const US_KEYS: Record<string, string> = {
  Backquote: '`~',
  Minus: '-_',
  Equal: '=+',
  BracketLeft: '[{',
  BracketRight: ']}',
  Backslash: '\\|',
  Semicolon: ';:',
  Quote: '\'"',
  Comma: ',<',
  Period: '.>',
  Slash: '/?',
};
const SHIFTED_DIGITS = ')!@#$%^&*(';
/** Characters that are rare in a barcode. */
const ODD = /[^\w ./()\]-]/g;

function usCharacter({ code, character, shift }: Keystroke): string {
  const [, letter, digit] = /^(?:Key([A-Z])|Digit(\d))$/.exec(code) ?? [];
  if (letter) return shift ? letter : letter.toLowerCase();
  if (digit) return shift ? SHIFTED_DIGITS.charAt(Number(digit)) : digit;
  return US_KEYS[code]?.[Number(shift)] ?? character;
}

export function readAs(layout: ScannerLayout, keystrokes: Keystroke[]): string {
  return keystrokes.map((keystroke) => (layout === 'us' ? usCharacter(keystroke) : keystroke.character)).join('');
}

/**
 * The layout under which the scan looks more like a barcode, or undefined if it looks as good under both. The expected
 * code is not considered, because that would let the label Y1 pass for Z1.
 */
export function guessLayout(keystrokes: Keystroke[]): ScannerLayout | undefined {
  const oddCount = (layout: ScannerLayout): number => readAs(layout, keystrokes).match(ODD)?.length ?? 0;
  const difference = oddCount('device') - oddCount('us');
  return difference === 0 ? undefined : difference > 0 ? 'us' : 'device';
}
