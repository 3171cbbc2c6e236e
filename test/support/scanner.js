// What a keyboard-wedge scanner presses, and what a device makes of it.
import { setTimeout as sleep } from 'node:timers/promises';

const POSITIONS = [
  ...Array.from('1234567890', (digit) => `Digit${digit}`),
  ...Array.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ', (letter) => `Key${letter}`),
  ...'Minus Equal BracketRight Semicolon Comma Period Slash Space'.split(' '),
];

/** What each layout prints at those positions, without Shift and with it. `´` and `^` are dead keys. */
const LAYOUTS = {
  us: ['1234567890abcdefghijklmnopqrstuvwxyz-=];,./ ', '!@#$%^&*()ABCDEFGHIJKLMNOPQRSTUVWXYZ_+}:<>? '],
  german: ['1234567890abcdefghijklmnopqrstuvwxzyß´+ö,.- ', '!"§$%&/()=ABCDEFGHIJKLMNOPQRSTUVWXZY?`*Ö;:_ '],
  french: ['&é"\'(-è_çàqbcdefghijkl,noparstuvzxyw)=$m;:! ', '1234567890QBCDEFGHIJKL?NOPARSTUVZXYW°+£M./§ '],
};

/** The keys for `text` from a scanner that is set to one layout, on a device that is set to another. */
export function keystrokesOf(text, { scanner = 'us', device = 'us' } = {}) {
  return Array.from(text, (wanted) => {
    if (wanted === '\x1d')
      return { code: 'BracketRight', character: LAYOUTS[device][0][38], shift: false, control: true };
    const level = LAYOUTS[scanner].findIndex((printed) => printed.includes(wanted));
    const position = LAYOUTS[scanner][level].indexOf(wanted);
    return { code: POSITIONS[position], character: LAYOUTS[device][level][position], shift: level === 1 };
  });
}

/**
 * Presses the keys in a page, then Enter. Each carries its own time, so a busy machine does not slow the scanner.
 * `stallMs` holds back all but the first, as a busy handheld does.
 */
export async function scan(page, text, { gapMs = 5, stallMs = 0, ...layouts } = {}) {
  const session = await page.context().newCDPSession(page);
  const keys = [...keystrokesOf(text, layouts), { code: 'Enter', character: 'Enter' }];
  const startMs = Date.now();
  const stall = sleep(stallMs);
  const sent = keys.map(async ({ code, character, shift, control }, index) => {
    if (stallMs > 0 && index > 0) await stall;
    const isEnter = code === 'Enter';
    const key = {
      code,
      key: character,
      modifiers: (shift ? 8 : 0) + (control ? 2 : 0),
      timestamp: (startMs + index * gapMs) / 1000,
    };
    await Promise.all([
      session.send('Input.dispatchKeyEvent', {
        ...key,
        type: 'keyDown',
        text: isEnter ? '\r' : character,
        windowsVirtualKeyCode: isEnter ? 13 : 0,
      }),
      session.send('Input.dispatchKeyEvent', { ...key, type: 'keyUp' }),
    ]);
  });
  await Promise.all(sent);
  await session.detach();
}
