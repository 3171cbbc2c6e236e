import { useLayoutEffect, useRef } from 'preact/hooks';
import { savedStore } from '../../shared/store.js';
import { guessLayout, type Keystroke, readAs, type ScannerLayout } from './keystrokes.js';

/** Keys that come closer together than this are from a scanner, because nobody types so fast. */
const SCANNER_GAP_MS = 50;
const FORGET_AFTER_MS = 3000;
const ENDING_PAUSE_MS = 150;
/** A scanner that ends with CR LF presses Enter twice, and the second must not confirm the next step. */
const ECHO_MS = 300;
/** Longer than any quantity that is typed, and shorter than any EAN. */
const MAX_TYPED_DIGITS = 7;
const GROUP_SEPARATOR = '\x1d';

export const scannerLayout = savedStore<ScannerLayout | 'auto'>('scanner-layout', 'auto');
export const scanEnding = savedStore<'key' | 'pause'>('scan-ending', 'key');
/** The keyboard layout that the last unambiguous scan showed. It decides a scan that looks right under both. */
const learnedLayout = savedStore<ScannerLayout>('learned-layout', 'device');

interface Listener {
  onScan(code: string): void;
  /**
   * Given by a screen with a keypad, which then gets the number keys that a person presses, Backspace and Enter. It
   * returns how to take the key back, for when it turns out to have begun a scan.
   */
  onKey?: ((key: string) => () => void) | undefined;
}

let lastScanMs = -Infinity;

/** Listens to a keyboard-wedge scanner while no text field has the focus and no dialog is open. */
export function useScanner(listener: Listener): void {
  const latest = useRef(listener);
  latest.current = listener;
  useLayoutEffect(() => {
    const wedge = new Wedge(() => latest.current);
    const stop = new AbortController();
    addEventListener('keydown', (event) => isForUs(event) && wedge.press(event), { signal: stop.signal });
    addEventListener('keyup', (event) => event.key === 'Alt' && wedge.releaseAlt(event), { signal: stop.signal });
    addEventListener(
      'paste',
      (event) => {
        const text = event.clipboardData?.getData('text').trim();
        if (text && isForUs(event)) latest.current.onScan(text);
      },
      { signal: stop.signal },
    );
    return () => {
      stop.abort();
      wedge.clear();
    };
  }, []);
}

function isForUs({ target }: Event): boolean {
  const isInField = target instanceof Element && target.matches('textarea, input:not([type=file], [type=checkbox])');
  return !isInField && !document.querySelector('dialog[open]');
}

class Wedge {
  #keystrokes: Keystroke[] = [];
  /** Some scanners spell each character as Alt and its number on the numeric keypad. */
  #altDigits = '';
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #listener: () => Listener;
  /** One for each keystroke that has gone to the keypad. */
  #undoers: ((() => void) | undefined)[] = [];

  constructor(listener: () => Listener) {
    this.#listener = listener;
  }

  press(event: KeyboardEvent): void {
    const { key, code, shiftKey: shift, timeStamp: timeMs } = event;
    const gapMs = timeMs - (this.#keystrokes.at(-1)?.timeMs ?? 0);
    if (gapMs > FORGET_AFTER_MS) this.clear();
    // What a person typed is no part of a scan that follows it.
    if (gapMs > ENDING_PAUSE_MS && key !== 'Enter' && this.#isTypedNumber()) this.#endTyping();
    if (key === 'Enter' || key === 'Tab') return this.#end(event);
    if (key === 'Backspace') {
      if (this.#isTypedNumber()) this.#endTyping();
      this.#keystrokes.pop();
      this.#listener().onKey?.(key);
      return;
    }
    if (event.altKey && /^Numpad\d$/.test(code)) this.#altDigits += code.slice(-1);
    else if (event.ctrlKey && (code === 'BracketRight' || key === ']'))
      this.#add({ code: '', character: GROUP_SEPARATOR, shift, timeMs });
    else if (event.metaKey || event.ctrlKey !== event.altKey) return;
    else if (key === 'Dead') this.#add({ code, character: '´', shift, timeMs });
    else if (key.length === 1 && (key !== ' ' || this.#keystrokes.length > 0))
      this.#add({ code, character: key, shift, timeMs });
    else return;
    event.preventDefault();
  }

  releaseAlt({ timeStamp: timeMs }: KeyboardEvent): void {
    if (this.#altDigits)
      this.#add({ code: '', character: String.fromCharCode(Number(this.#altDigits)), shift: false, timeMs });
    this.#altDigits = '';
  }

  clear(): void {
    clearTimeout(this.#timer);
    this.#keystrokes = [];
    this.#undoers = [];
  }

  #add(keystroke: Keystroke): void {
    this.#keystrokes.push(keystroke);
    clearTimeout(this.#timer);
    // Only the time until the next key shows whether a person or a scanner pressed this one.
    const waitMs = scanEnding.value === 'pause' ? ENDING_PAUSE_MS : SCANNER_GAP_MS;
    this.#timer = setTimeout(() => {
      if (scanEnding.value === 'pause' && this.#isFast()) this.#emitScan();
      else if (this.#isTypedNumber()) this.#emitKeys();
    }, waitMs);
  }

  #end(event: KeyboardEvent): void {
    const isEcho = this.#keystrokes.length === 0 && event.timeStamp - lastScanMs < ECHO_MS;
    if (this.#keystrokes.length > 0 && !this.#isTypedNumber()) {
      lastScanMs = event.timeStamp;
      this.#emitScan();
    } else if (event.key === 'Enter' && !isEcho && (this.#keystrokes.length > 0 || event.target === document.body)) {
      this.#endTyping();
      this.#listener().onKey?.('Enter');
    } else if (!isEcho) {
      return;
    }
    // Otherwise it would press whichever button was touched last.
    event.preventDefault();
  }

  #isFast(): boolean {
    const { length } = this.#keystrokes;
    const spanMs = (this.#keystrokes.at(-1)?.timeMs ?? 0) - (this.#keystrokes[0]?.timeMs ?? 0);
    return length >= 3 && spanMs / (length - 1) < SCANNER_GAP_MS;
  }

  /** A barcode of digits that is scanned by mistake must never become a quantity. */
  #isTypedNumber(): boolean {
    const text = readAs('device', this.#keystrokes);
    return (
      Boolean(this.#listener().onKey) && /^[\d.,]*$/.test(text) && text.length <= MAX_TYPED_DIGITS && !this.#isFast()
    );
  }

  #emitKeys(): void {
    for (const { character } of this.#keystrokes.slice(this.#undoers.length)) {
      this.#undoers.push(this.#listener().onKey?.(character));
    }
  }

  #endTyping(): void {
    this.#emitKeys();
    this.clear();
  }

  #emitScan(): void {
    const keystrokes = this.#keystrokes;
    this.#undoers[0]?.();
    this.clear();
    if (scannerLayout.value === 'auto') learnedLayout.set(guessLayout(keystrokes) ?? learnedLayout.value);
    this.#listener().onScan(
      readAs(scannerLayout.value === 'auto' ? learnedLayout.value : scannerLayout.value, keystrokes),
    );
  }
}
