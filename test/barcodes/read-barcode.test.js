import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkDigit } from '../../src/warehouse/barcodes/gtin.js';
import { BarcodeError, barcodeKey, barcodeProblem, readBarcode } from '../../src/warehouse/barcodes/index.js';

const GS = '\x1d';
const GTIN = '09521234500018';
const read = (scan, options) => readBarcode(scan, { currentYear: 2026, ...options });

describe('warehouse cases', () => {
  test('leading separator', () => {
    expect(read(`${GS}01${GTIN}10L7${GS}17280315`)).toMatchObject({ gtin: GTIN, lot: 'L7', expiresOn: '2028-03-15' });
  });

  test.each([']C1', ']d2', ']Q3', ']e0', ''])('scanner prefix %j', (prefix) => {
    expect(read(`${prefix}01${GTIN}\r\n`).gtin).toBe(GTIN);
  });

  test('GTIN padding', () => {
    expect(read(GTIN).gtin).toBe(barcodeKey('9521234500018'));
    expect(read('19521234500015').gtin).not.toBe(barcodeKey('9521234500018'));
  });

  test('lost separator', () => {
    const scan = `01${GTIN}10L717280315`;
    expect(() => read(scan)).toThrow(/could be L717280315, or L7 with the expiry date \(17\) 2028-03-15/);
    expect(() => read(scan, { expectedLot: 'L7' })).toThrow(/separator/);
    expect(read(scan, { expectedLot: 'L717280315' })).toMatchObject({ lot: 'L717280315', expiresOn: undefined });
    expect(read(`01${GTIN}1728031510L717280315`).lot).toBe('L717280315');
    expect(() => read(`01${GTIN}10LOT-123456789021SERIAL-1234`)).toThrow(/dropping the separator/);
  });

  test.each([
    ['French EAN', 'ç(é&é"\'(ààà&_', {}],
    ['French GS1', `$C&à&àç(é&é"'(ààà&_&àQè${GS}&èé_à"&(`, { lot: 'A7', expiresOn: '2028-03-15' }],
    ['German prefix', `+C101${GTIN}10Zß7${GS}17280315`, { lot: 'Y-7', expiresOn: '2028-03-15' }],
    ['German brackets', `)01=${GTIN})10=L7`, { lot: 'L7' }],
  ])('keyboard layout: %s', (_, scan, fields) => {
    expect(read(scan)).toMatchObject({ gtin: GTIN, ...fields });
  });

  test('keyboard layout, with another fault', () => {
    expect(() => read(`+C101${GTIN}17281340`)).toThrow(/not a date.*German/);
  });

  test('GS1 dates', () => {
    expect(read(`01${GTIN}17280200`).expiresOn).toBe('2028-02-29');
    expect(() => read(`01${GTIN}17281340`)).toThrow('The expiry date (17) is 281340, which is not a date');
    expect(() => read(`01${GTIN}17270229`)).toThrow(/not a date/);
    expect(read(`01${GTIN}17760101`).expiresOn).toBe('2076-01-01');
    expect(read(`01${GTIN}17770101`).expiresOn).toBe('1977-01-01');
  });
});

test.each([
  ['EAN-8', '95212340', '00000095212340'],
  ['UPC-A', '036000291452', '00036000291452'],
  ['UPC-E', '04252614', '00042100005264'],
  ['UPC-E ending in 3', '01234531', '00012300000451'],
  ['UPC-E ending in 4', '01234543', '00012340000053'],
  ['UPC-E ending in 5 to 9', '01234565', '00012345000065'],
  ['EAN-13 with an add-on', ']E3952123450001812', GTIN],
  ['brackets with spaces', `(01) 0 9521234 50001 8`, GTIN],
])('reads %s', (_, scan, gtin) => {
  expect(read(scan).gtin).toBe(gtin);
});

test('reads a pallet label, a weight and a Digital Link', () => {
  expect(read(`(00)095212340000000013(02)${GTIN}(37)0024(15)280300`)).toMatchObject({
    sscc: '095212340000000013',
    gtin: GTIN,
    count: '24',
    expiresOn: '2028-03-31',
  });
  expect(read(`01${GTIN}310300002521S-1`)).toMatchObject({
    measures: [{ amount: '0.025', unit: 'kg' }],
    serial: 'S-1',
  });
  expect(read(`https://example.com/p/01/${GTIN}/10/L%2F7?17=280315&utm=x`)).toMatchObject({
    gtin: GTIN,
    lot: 'L/7',
    expiresOn: '2028-03-15',
  });
});

test.each([
  ['9521234500019', /ends in 9, and should end in 8/],
  ['0109521234500019', /GTIN \(01\) .* wrong check digit/],
  [`(01)${GTIN}(10)A(10)B`, /two different values/],
  [`(01)${GTIN}(05)1`, /not a known GS1 field/],
  [`01${GTIN}172803`, /has 4 characters, and must have 6/],
  [']C1', /empty/],
  ['1'.repeat(513), /at most 512/],
])('refuses %s', (scan, message) => {
  expect(() => read(scan)).toThrow(message);
});

test.each(['A-01-01', '00420', '12E3', 'STAGING'])('leaves %s as text', (text) => {
  expect(read(`]C0${text}\n`)).toEqual({ text });
  expect(barcodeKey(text)).toBe(text);
  expect(barcodeProblem(text)).toBeUndefined();
});

test.each(
  `4307DE 430902790858480900000000 4330001250- 70401ABC 7041BX 7240P1 724101 7242V1 725019800315 7251198003151230 72521
  7253Doe 7254Jo 7255Jr 7256Jo%20Doe 7257Here 72581/2 7259Baby 8009X 801095212#1 80149521234A2 8030QUJD-_==
  8040123456789012345 8041123456789012345 8042${'1'.repeat(32)} 8043${'1'.repeat(19)} 25395212345000181`.split(/\s+/),
)('reads past the field %s', (field) => {
  expect(read(`01${GTIN}${field}${GS}10L7`)).toMatchObject({ gtin: GTIN, lot: 'L7' });
});

test.each([
  [`https://example.com/01/${GTIN}/10/L7#top`, { lot: 'L7' }],
  [`HTTPS://EXAMPLE.COM:8443/01/${GTIN.slice(1)}/22/A/10/L+7/21/S/`, { lot: 'L+7', serial: 'S' }],
  [`https://example.com/gtin/${GTIN}/lot/L7/ser/1?exp=280315`, { lot: 'L7', serial: '1', expiresOn: '2028-03-15' }],
  [`https://example.com/2026/01/15/01/${GTIN}?17=280315;10=L7&exp=b&flag`, { lot: 'L7', expiresOn: '2028-03-15' }],
  [`https://example.com/01/${GTIN}/10/A&B=C`, { lot: 'A&B=C' }],
  [`https://example.com/8004/9521234A1?01=${GTIN.slice(1)}&7003=2803151200`, { expiresOn: '2028-03-15' }],
  [`]Q1https://example.com/00/095212340000000013?02=${GTIN}&37=25`, { sscc: '095212340000000013', count: '25' }],
])('reads the link %s', (scan, fields) => {
  expect(read(scan)).toMatchObject({ gtin: GTIN, ...fields });
});

test('a page that is no Digital Link is text, and a broken link is refused', () => {
  expect(read('https://example.com/2026/01/15')).toEqual({ text: 'https://example.com/2026/01/15' });
  expect(() => read(`https://example.com/01/${GTIN}/10/L%7`)).toThrow(/has a %/);
  expect(() => read(`https://example.com/01/${GTIN}/10/L7?10=L8`)).toThrow(/two different values/);
});

test('the expected lot shows a serial number or a count that has run into it', () => {
  const expected = { expectedLot: 'L7' };
  expect(() => read(`01${GTIN}10L721S123`, expected)).toThrow(/or L7 with the serial number \(21\) S123.*separator/);
  expect(() => read(`02${GTIN}10L73712`, expected)).toThrow(/or L7 with the count \(37\) 12/);
  expect(() => read(`01${GTIN}21S12310L7`, expected)).toThrow(/or S123 with the lot \(10\) L7/);
  expect(read(`01${GTIN}10L7B`, expected).lot).toBe('L7B');
});

test('names what is wrong with a barcode to be stored', () => {
  expect(barcodeProblem('9.52123E+12')).toMatch(/spreadsheet/);
  expect(barcodeProblem('9,52123E+12')).toMatch(/spreadsheet/);
  expect(barcodeProblem('9521234500019')).toMatch(/check digit/);
});

describe('fuzzing', () => {
  const settings = { seed: 6, numRuns: 2000 };
  const gtins = fc.stringMatching(/^\d{13}$/).map((digits) => digits + checkDigit(digits));
  const values = fc.stringMatching(/^[A-Za-z0-9./-]{1,20}$/);

  test('any text is read or refused with a BarcodeError', () => {
    const pieces = [
      GS,
      ']C1',
      ']E3',
      '(',
      ')',
      '01',
      '10',
      '17',
      '3103',
      GTIN,
      'http://x/01/',
      '/',
      '?',
      '%',
      '#',
      '=',
      'à&',
    ];
    const piece = fc.oneof(
      fc.constantFrom(...pieces),
      fc.string({ unit: 'binary', maxLength: 3 }),
      fc.nat().map(String),
    );
    fc.assert(
      fc.property(fc.array(piece), (parts) => {
        try {
          expect(read(parts.join('')).gtin ?? GTIN).toMatch(/^\d{14}$/);
        } catch (error) {
          expect(error).toBeInstanceOf(BarcodeError);
        }
      }),
      settings,
    );
  });

  test('both written forms give back their fields', () => {
    fc.assert(
      fc.property(gtins, values, values, (gtin, lot, serial) => {
        const fields = { gtin, lot, serial, expiresOn: '2030-06-30' };
        expect(read(`]d201${gtin}10${lot}${GS}1730060021${serial}`)).toMatchObject(fields);
        expect(read(`(01)${gtin}(21)${serial}(17)300630(10)${lot}`)).toMatchObject(fields);
      }),
      settings,
    );
  });

  test('a separator lost before the expiry date is always noticed', () => {
    fc.assert(
      fc.property(gtins, values, (gtin, lot) => {
        expect(() => read(`01${gtin}10${lot}17280315`)).toThrow(/separator/);
      }),
      settings,
    );
  });

  test('one changed digit is always noticed', () => {
    fc.assert(
      fc.property(gtins, fc.nat(13), fc.integer({ min: 1, max: 9 }), (gtin, at, by) => {
        const changed = gtin.slice(0, at) + ((Number(gtin[at]) + by) % 10) + gtin.slice(at + 1);
        expect(() => read(changed)).toThrow(/check digit/);
      }),
      settings,
    );
  });
});
