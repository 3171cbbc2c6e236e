import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { guessLayout, readAs } from '../../web/floor/scanning/keystrokes.ts';
import { keystrokesOf } from '../support/scanner.js';

const SETUPS = [
  ['us', 'us'],
  ['us', 'german'],
  ['us', 'french'],
  ['german', 'german'],
  ['french', 'french'],
];

describe.each(SETUPS)('a %s scanner on a %s keyboard', (scanner, device) => {
  const right = scanner === 'us' ? 'us' : 'device';
  const read = (text, learned) => {
    const keystrokes = keystrokesOf(text, { scanner, device });
    return readAs(guessLayout(keystrokes) ?? learned, keystrokes);
  };

  test.each(
    ['A-01-01', '4006381333931', ']C10109521234500018', 'wb_Zy3-qW9aM', '(01)09521234500018'].filter(
      (text) => scanner === 'us' || !text.includes(']'),
    ),
  )('reads %s with nothing learned', (text) => expect(read(text, 'device')).toBe(text));

  test('never unlearns the right layout on an ordinary code', () => {
    const code = fc.stringMatching(/^[A-Za-z0-9_./-]{1,20}$/);
    fc.assert(
      fc.property(code, (text) => read(text, right) === text),
      { seed: 1, numRuns: 2000 },
    );
  });
});

test('a code that looks right under both layouts decides nothing', () => {
  expect(guessLayout(keystrokesOf('Y1', { device: 'german' }))).toBeUndefined();
});
