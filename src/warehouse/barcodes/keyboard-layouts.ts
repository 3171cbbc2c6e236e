// A scanner presses keys by position. Each table lists, key by key, what a US layout prints and what the other does.
const LAYOUTS = {
  French: keyTable('1234567890-qwaz;m,./[]!@#$%^&*()_QWAZ:M<>?', '&é"\'(-è_çà)azqwm,;:!^$1234567890°AZQWM?./§'),
  German: keyTable('yzYZ-_/?][;:\'"<>@#^&*()=+', 'zyZYß?-_+üöÖäÄ;:"§&/()=´`'),
};

function keyTable(us: string, printed: string): Map<string, string> {
  return new Map(us.split('').map((character, index) => [printed[index]!, character]));
}

export interface Retyped {
  layout: string;
  text: string;
}

/** What a US scanner meant, for each keyboard layout that would have turned it into `text`. */
export function undoKeyboardLayouts(text: string): Retyped[] {
  return Object.entries(LAYOUTS)
    .map(([layout, keys]) => ({ layout, text: text.replaceAll(/./gs, (printed) => keys.get(printed) ?? printed) }))
    .filter((retyped) => retyped.text !== text);
}

export function describeLayoutMismatch({ layout, text }: Retyped): string {
  return `This looks like ${text} from a US scanner on a ${layout} keyboard layout. Set the scanner to ${layout}.`;
}
