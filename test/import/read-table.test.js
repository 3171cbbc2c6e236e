import fc from 'fast-check';
import iconv from 'iconv-lite';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { writeCsv } from '../../src/warehouse/export/write-csv.js';
import { writeXlsx } from '../../src/warehouse/export/write-xlsx.js';
import { Problems } from '../../src/warehouse/import/table/problems.js';
import { readTable } from '../../src/warehouse/import/table/read-table.js';
import { TABLES } from '../../src/warehouse/import/tables.js';
import { STYLE, workbook, zip } from './workbook.js';

async function read(name, content, options = {}) {
  const problems = new Problems();
  let table;
  try {
    table = await readTable(Buffer.from(await content), { name, columns: TABLES[name] }, options, problems);
  } catch (error) {
    problems.addThrown(error);
  }
  return {
    ...table,
    values: table?.rows.map((row) => row.values),
    notes: table?.notes.list(),
    problems: problems.list(),
  };
}

const styled = (value, style) => ({ xml: `<c s="${STYLE[style]}"><v>${value}</v></c>` });
const problem = (message, fields) => ({ message: expect.stringMatching(message), ...fields });

const HEADER = ['sku', 'location', 'quantity', 'lot', 'expires_on'];
const CLEAN = `${HEADER.join()}\nA1,A-01,2.75,Café 1,2028-03-15\n00420,A-02,1250,,\n`;
const VALUES = [
  { sku: 'A1', location: 'A-01', quantity: '2.75', lot: 'Café 1', expires_on: '2028-03-15' },
  { sku: '00420', location: 'A-02', quantity: '1250' },
];
const CELLS = [HEADER, ['A1', 'A-01', 2.75, 'Café 1', styled(46827, 'date')], ['00420', 'A-02', 1250]];
const withCell = (row, column, cell) => CELLS.with(row, CELLS[row].with(column, cell));

test.each(
  Object.entries({
    'nothing odd': CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'Windows-1252': iconv.encode(CLEAN, 'cp1252'),
    'UTF-16 with tabs': iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true }),
    'UTF-16 with no mark': iconv.encode(CLEAN, 'utf-16be'),
    'separate accents and no-break spaces': CLEAN.normalize('NFD').replace(' ', '\xa0'),
    'mixed line ends': CLEAN.replace('\n', '\r').replace('\n', '\r\n'),
    'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replace('2.75', '2,75').replace('1250', '1.250'),
    'spaces between thousands': CLEAN.replace('1250', '1\u202f250'),
    'a sep= line': `sep=|\n${CLEAN.replaceAll(',', '|')}`,
    'quotes and spaces everywhere': CLEAN.replaceAll(/[^,\n]+/g, ' "$&" '),
    'quotes and tabs': CLEAN.replaceAll(/[^,\n]+/g, '"$&"').replaceAll(',', '\t'),
    'other headings': CLEAN.replace(HEADER.join(), ' SKU ,Bin,Qty (kg),Batch No.,Expires On'),
    'a title, empty rows and a total': `Stock; by "bin", March\n\n${CLEAN.replace('\n00420', '\n,,,,\n \n00420')}Total,,1252.75,,\n`,
    'a repeated header': CLEAN.replace('\n00420', `\n${HEADER.join()}\n00420`),
    'a trailing separator': CLEAN.replaceAll(/(?<!_on)\n/g, ',\n'),
    'zeros behind an apostrophe': CLEAN.replace('00420', "'00420").replace('1250', "'1250"),
    'an apostrophe that a workbook kept': workbook({ A: withCell(2, 0, "'00420") }),
    'headings of other systems': CLEAN.replace(HEADER.join(), 'Artikel-Nr.,Bin location,Physical QOH,Lot code,Use by'),
    'a row that is not stocked': `${CLEAN}A2,A-01,Not stocked,,\n`,
    'protected zeros': CLEAN.replace('00420', '="00420"'),
    'a workbook': workbook({ Sheet1: CELLS }),
    'a workbook with notes first': workbook({ Notes: [['Counted in March']], Data: [['Stock'], [], ...CELLS] }),
    'a hidden copy of the sheet': workbook({ Old: CELLS.slice(0, 2), New: CELLS }, { hidden: ['Old'] }),
    'the 1904 date system': workbook({ A: withCell(1, 4, styled(46827 - 1462, 'date')) }, { date1904: true }),
    'zeros that only the format shows': workbook({ A: withCell(2, 0, styled(420, 'padded')) }),
    'a binary fraction': workbook({ A: withCell(1, 2, styled('2.7500000000000004', 'kilograms')) }),
    'a formula': workbook({ A: withCell(2, 2, { xml: '<c><f>125*10</f><v>1250</v></c>' }) }),
    'rich text': workbook({
      A: withCell(1, 0, {
        xml: '<c t="inlineStr"><is><r><t>A</t></r><r><t>_x0031_</t></r><rPh><t>x</t></rPh></is></c>',
      }),
    }),
  }),
)('a file with %s reads as the clean one', async (_, content) => {
  const { values, problems } = await read('stock', content);
  expect({ values, problems }).toEqual({ values: VALUES, problems: [] });
});

describe('ambiguity', () => {
  const quantities = (...values) => `sku;location;quantity\n${values.map((value) => `A;B;${value}\n`).join('')}`;
  const dates = (...values) =>
    `sku;location;quantity;expires_on\n${values.map((value) => `A;B;1;${value}\n`).join('')}`;

  test.each([
    quantities('1,250'),
    quantities('1.250'),
    quantities('1,250', '2,5', '2.5'),
    'sku,location,quantity\nA,B,"1,250"',
  ])('a number that could be either is refused: %j', async (file) => {
    const option = { name: 'decimal', choices: ['point', 'comma'] };
    expect((await read('stock', file)).problems).toEqual([
      problem(/could be .* or /, { row: 2, column: 'quantity', option }),
    ]);
  });

  test.each([
    [quantities('1,250', '2,75'), {}, '1.25'],
    [quantities('1,250', '2.75'), {}, '1250'],
    [quantities('1,250'), { decimal: 'point' }, '1250'],
    [quantities('1,250'), { decimal: 'comma' }, '1.25'],
    [quantities('0,250'), {}, '0.25'],
    [quantities("1'250.5"), {}, '1250.5'],
    [quantities('1,25,000'), {}, '125000'],
    [quantities('2.5E-02'), {}, '0.025'],
    [quantities('１２'), {}, '12'],
    ['sku,location,quantity\nA,B,1.125', {}, '1.125'],
  ])('%j with %j is %s', async (file, options, quantity) => {
    expect((await read('stock', file, options)).values[0].quantity).toBe(quantity);
  });

  test.each(
    [
      '15/03/2028',
      '3/15/2028',
      '15.3.28',
      '2028/03/15',
      '20280315',
      '15-Mar-28',
      'March 15th, 2028',
      '15. März 2028',
    ].concat(['46827', '2028-03-15T00:00:00Z', '3/15/2028 12:00:00 AM', '2028年3月15日']),
  )('%s is a date', async (date) => {
    expect((await read('stock', dates(date))).values[0].expires_on).toBe('2028-03-15');
  });

  test('the order of day and month comes from the column or the option', async () => {
    const first = async (...args) => (await read('stock', ...args)).values[0].expires_on;
    expect((await read('stock', dates('01/02/2028'))).problems).toMatchObject([
      problem(/2028-02-01 \(day first\) or 2028-01-02 \(month first\)/, { option: { name: 'dateOrder' } }),
    ]);
    expect((await read('stock', dates('28-03-15'))).problems).toMatchObject([problem(/year first/)]);
    expect(await first(dates('01/02/2028', '2028-05-06', '13/02/2028'))).toBe('2028-02-01');
    expect(await first(dates('01/02/2028'), { dateOrder: 'mdy' })).toBe('2028-01-02');
    expect(await first(dates('01.02.2028'))).toBe('2028-02-01');
  });

  test.each(['2027-02-29', '2028', '03/28', '13/2028', '2028-03-14T23:00:00Z', 'soon'])(
    '%s is no date',
    async (date) => {
      expect((await read('stock', dates(date))).problems).toMatchObject([
        problem(/is not a date/, { column: 'expires_on' }),
      ]);
    },
  );

  test.each([
    ['windows-1251', 'Чай чёрный'],
    ['windows-1250', 'Masło świeże'],
    ['gbk', '绿茶'],
    ['shift_jis', '緑茶'],
    ['macintosh', 'Café'],
  ])('%s is refused until it is named', async (encoding, name) => {
    const file = iconv.encode(`sku,name\nT,${name}\n`, encoding);
    expect((await read('items', file)).problems).toMatchObject([problem(/^Line 2/, { option: { name: 'encoding' } })]);
    expect((await read('items', file, { encoding })).values).toEqual([{ sku: 'T', name }]);
  });

  test('two sheets that fit need a choice, unless one has the name of the table', async () => {
    const file = workbook({ North: CELLS.slice(0, 2), South: CELLS });
    expect((await read('stock', file)).problems).toMatchObject([
      { option: { name: 'sheet', choices: ['North', 'South'] } },
    ]);
    expect((await read('stock', file, { sheet: 'south' })).values).toEqual(VALUES);
    expect((await read('stock', workbook({ North: CELLS.slice(0, 2), Stock: CELLS }))).values).toEqual(VALUES);
  });
});

test('identifiers stay as written, and those that a spreadsheet destroyed are errors', async () => {
  const { values, problems } = await read('items', 'sku, Name ,barcode\n00420,Pipe 3",\n12E3,B,\nC,C,9.52123E+12\n');
  expect(values).toEqual([
    { sku: '00420', name: 'Pipe 3"' },
    { sku: '12E3', name: 'B' },
  ]);
  expect(problems).toEqual([problem(/spreadsheet/, { row: 4, column: 'barcode' })]);
});

test('barcodes that a workbook holds as numbers keep their digits', async () => {
  const rows = [
    ['sku', 'name', 'barcode'],
    [1, 'A', { xml: '<c><v>9.521234500018E+12</v></c>' }],
    [2, 'B', 36000291452],
  ];
  expect((await read('items', workbook({ A: rows }))).values.map((row) => row.barcode)).toEqual([
    '9521234500018',
    '036000291452',
  ]);
});

test('a GTIN that was written as a number loses its grouping and its decimals', async () => {
  const barcodes = ['9 521 234 500 018', '9.521.234.500.018,00', '9521234500018.0', '1.234.567', '9 521 234 500 019'];
  const { values } = await read('items', ['sku;name;ean', ...barcodes.map((barcode) => `A;B;${barcode}`)].join('\n'));
  expect(values.map((row) => row.barcode)).toEqual(barcodes.fill('9521234500018', 0, 3));
});

test('a merged cell belongs to each of its rows, but a quantity is not counted twice', async () => {
  const rows = [
    ['reference', 'sku', 'quantity'],
    ['R1', 'A', 1],
    [undefined, 'B', 2],
    [undefined, 'C'],
  ];
  const { values, problems } = await read('orders', workbook({ A: rows }, { merged: ['A2:A4', 'C3:C4'] }));
  expect(values.map((row) => row.reference)).toEqual(['R1', 'R1']);
  expect(problems).toEqual([problem(/merged/, { row: 4, column: 'quantity' })]);
});

test.each([
  ['', /empty/],
  ['a,b\n1,2', /is a header. The columns are sku, location, quantity, lot \(optional\)/],
  ['sku;place;quantity\n', /no column location; it has "sku", "place", "quantity"/],
  ['sku,location,quantity,Quantity\n', /Columns C and D both mean quantity/],
  ['sku,location,quantity\nA,B,2,75', /"75" is in column D, which has no heading/],
  [CLEAN.replace('1250', '12,50'), /too many values, and 12,50 may be one/],
  [CLEAN.replace('Café', '"Café'), /never closed/],
  [CLEAN.replace('Café', '"Café').replace('A-02', '"A-02"'), /Text follows a closing quote/],
  [CLEAN.replace('1250', 'n/a'), /"n\/a" is not a number/],
  [CLEAN.replace('Café 1', '#N/A'), /spreadsheet error #N\/A/],
  [Buffer.concat([Buffer.from(CLEAN), iconv.encode('é,B,1', 'cp1252')]), /Line 4 .* mixes encodings/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old .xls workbook/],
  [zip({ 'content.xml': '<a/>' }), /not an xlsx workbook/],
  [workbook({ A: CELLS }).then((bytes) => bytes.subarray(0, 400)), /damaged or incomplete/],
  [workbook({ A: withCell(1, 0, styled(46827, 'date')) }), /turned this value into a date/],
  [workbook({ A: withCell(1, 2, styled(0.5, 'percent')) }), /into a percentage/],
  [workbook({ A: withCell(1, 0, 1234567890123450) }), /only 15 digits/],
  [workbook({ A: withCell(1, 2, { xml: '<c><f>A1</f></c>' }) }), /no saved result/],
  [workbook({ A: withCell(1, 2, { xml: '<a>'.repeat(70) }) }), /nested too deeply/],
])('refusal %#', async (content, message) => {
  expect((await read('stock', content)).problems).toMatchObject([problem(message)]);
});

describe('a value that begins with a quote, and a later inch mark', () => {
  const names = ['"Big pipe', 'Valve', 'Hose 3"', 'Tap'];
  const file = (mark, list = names) =>
    ['sku,name,unit', ...list.map((name, index) => `S${index},${name},each`)].join('\n').replaceAll(',', mark);
  const namesIn = async (...args) => (await read('items', ...args)).values.map(({ name }) => name);

  test('leave each line of a report with tabs a row', async () => {
    const name = fc.constantFrom('"Big pipe', 'Hose 3"', '"Best" tap', '2" x 4"', 'Valve', '"');
    await fc.assert(
      fc.asyncProperty(fc.array(name, { minLength: 1, maxLength: 5 }), async (list) => {
        expect(await namesIn(file('\t', list))).toEqual(list);
      }),
      { seed: 6, numRuns: 200 },
    );
    expect(await namesIn('sku\tname\tunit\nA\t"Big\tpipe"\teach\nB\t"Two\nlines"\teach')).toEqual([
      'Big pipe',
      'Two lines',
    ]);
  });

  test.each([',', ';'])('are a question with the separator %s', async (mark) => {
    expect((await read('items', file(mark))).problems).toMatchObject([{ row: 2, option: { name: 'quotes' } }]);
    expect(await namesIn(file(mark), { quotes: 'literal' })).toEqual(names);
    expect(await namesIn(file(mark), { quotes: 'enclose' })).toHaveLength(2);
  });
});

test.each([
  ['SKU,Item Name,Description', { sku: 'a', name: 'b', description: 'c' }],
  ['SKU,Description,Price', { sku: 'a', name: 'b' }],
  ['Art.-Nr.,Title,"GTIN, UPC, EAN, or ISBN"', { sku: 'a', name: 'b', barcode: 'c' }],
  ['Product,Item code,Bezeichnung', { sku: 'b', name: 'c' }],
])('the headings %s are read', async (header, values) => {
  expect((await read('items', `${header}\na,b,c`)).values).toEqual([values]);
});

test('later lines take the reference above them, with a note', async () => {
  const { values, notes } = await read('orders', 'reference,sku,quantity\nR1,A,1\n,B,1\nR2,A,1\n,B,1\n,Total,4');
  expect(values.map(({ reference }) => reference)).toEqual(['R1', 'R1', 'R2', 'R2']);
  expect(notes).toContain('Rows 3, 5: the reference is empty, so the one above is used.');
  expect((await read('orders', 'reference,sku,quantity\n,A,1')).problems).toMatchObject([problem(/empty/)]);
});

describe('what a workbook shows', () => {
  const expiries = (...cells) => [HEADER, ...cells.map((cell) => ['A', 'B', 1, undefined, cell])];
  const datesIn = async (...args) => (await read('stock', ...args)).values.map((row) => row.expires_on);

  test('a formula that was never calculated is no 0', async () => {
    const cells = (value) => ({ A: withCell(1, 2, { xml: `<c><f>A9*2</f><v>${value}</v></c>` }) });
    const never = { calculation: 'fullCalcOnLoad="1"' };
    expect((await read('stock', workbook(cells(0), never))).problems).toEqual([
      problem(/Open the workbook in a spreadsheet and save it/, { row: 2, column: 'quantity' }),
    ]);
    expect((await read('stock', workbook(cells(4), never))).values[0].quantity).toBe('4');
    expect((await read('stock', workbook(cells(0)))).values[0].quantity).toBe('0');
  });

  test.each([
    ['"AB-"0000', 77, 'AB-0077'],
    ['"AB-"0000', 123456, 'AB-123456'],
    ['\\A000\\-00;[Red]0', 1234, 'A012-34'],
    ['00-00', 7, '00-07'],
    ['"Lot "General', 7, 'Lot 7'],
    ['"V"0.00', 1.5, 'V1.50'],
    ['0000_)', 7, '0007'],
    ['#,##0.00', 1234, '1234'],
  ])('the format %s shows %d as the code %s', async (format, number, sku) => {
    const file = workbook({ A: withCell(1, 0, styled(number, 'custom')) }, { format });
    expect((await read('stock', file)).values[0].sku).toBe(sku);
  });

  test('any format gives a code with all the digits, or a problem', async () => {
    const format = fc
      .array(fc.constantFrom(...'0#.,;"\\_*[]<@-Ad'.split('')), { maxLength: 8 })
      .map((parts) => parts.join(''));
    await fc.assert(
      fc.asyncProperty(format, async (code) => {
        const { values, problems } = await read(
          'stock',
          workbook({ A: withCell(1, 0, styled(987, 'custom')) }, { format: code }),
        );
        expect(problems[0]?.column ?? values[0].sku).toMatch(/^sku$|9.*8.*7/);
      }),
      { seed: 6, numRuns: 60 },
    );
  });

  test('hidden rows and dates without a year get a note', async () => {
    const file = workbook({ A: withCell(1, 4, styled(46827, 'noYear')) }, { hiddenRows: [3] });
    expect(await read('stock', file)).toMatchObject({
      values: VALUES,
      notes: [expect.stringMatching(/^Row 3: hidden/), expect.stringMatching(/^Row 2: .*without its year/)],
    });
  });

  test('an expiry without a day is the end of its month', async () => {
    const first = 46813;
    const cells = [styled(first, 'month'), styled(first, 'custom'), 'Mar-28', 'March 2028', '03/2028', '2028-03'];
    const file = workbook(
      { A: expiries(...cells, styled(first + 14, 'month'), styled(first, 'date')) },
      { format: 'mm/yyyy' },
    );
    expect(await datesIn(file)).toEqual([...cells.map(() => '2028-03-31'), '2028-03-15', '2028-03-01']);
  });

  test('date cells among text may have day and month swapped', async () => {
    const secondOfJanuary = styled(46754, 'date');
    const file = workbook({ A: expiries(secondOfJanuary, '13/02/2028') });
    expect((await read('stock', file)).problems).toMatchObject([
      problem(/2028-01-02 could be 2028-02-01/, { row: 2, option: { name: 'dateCells' } }),
    ]);
    expect(await datesIn(file, { dateCells: 'swapped' })).toEqual(['2028-02-01', '2028-02-13']);
    expect(await datesIn(file, { dateCells: 'right' })).toEqual(['2028-01-02', '2028-02-13']);
    const settled = workbook({ A: expiries(secondOfJanuary, '13/02/2028', styled(46827, 'date')) });
    expect(await datesIn(settled)).toEqual(['2028-01-02', '2028-02-13', '2028-03-15']);
  });
});

describe('fuzzing', () => {
  const writers = {
    csv: (name, rows) => buffer(Readable.from(writeCsv(TABLES[name], [rows]))),
    xlsx: (name, rows) => buffer(writeXlsx(name, TABLES[name], [rows])),
  };

  test.each(['csv', 'xlsx'])('what is written as %s reads back the same', async (format) => {
    const pieces = [
      '=',
      '+',
      '-',
      '@',
      "'",
      '"',
      ',',
      ';',
      '<&',
      '_x0041_',
      '0',
      'é',
      '茶',
      'a b',
      "'0",
      '="1"',
      '```',
    ];
    const code = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 }).map((parts) => parts.join(''));
    const row = fc.record({
      sku: code,
      location: code,
      quantity: fc.stringMatching(/^(0|[1-9]\d{0,11})(\.\d{0,5}[1-9])?$/),
      expires_on: fc
        .date({ min: new Date('1900-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
        .map((date) => date.toISOString().slice(0, 10)),
    });
    await fc.assert(
      fc.asyncProperty(fc.array(row, { maxLength: 8 }), async (rows) => {
        const { values, problems } = await read('stock', writers[format]('stock', rows));
        expect({ values, problems }).toEqual({ values: rows, problems: [] });
      }),
      { seed: 6, numRuns: 100 },
    );
  });

  test('a damaged file gives rows or problems, and a damaged workbook never other rows', async () => {
    const files = [Buffer.from(CLEAN), await workbook({ A: CELLS })];
    const edit = fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 10, 34, 44, 59)));
    await fc.assert(
      fc.asyncProperty(fc.nat(1), fc.array(edit, { minLength: 1, maxLength: 4 }), async (which, edits) => {
        const bytes = Buffer.from(files[which]);
        for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
        const { values, problems } = await read('stock', bytes);
        if (problems.length === 0) expect(values).toEqual(which === 1 ? VALUES : expect.any(Array));
      }),
      { seed: 6, numRuns: 500 },
    );
  });
});

test('a workbook with more styles than a spreadsheet can make is refused', async () => {
  const bytes = await workbook({ items: [['sku', 'name']] }, { styles: Array.from({ length: 100_001 }, () => 0) });
  const reading = readTable(bytes, { name: 'items', columns: TABLES.items }, {}, new Problems());
  await expect(reading).rejects.toThrow('more than 100000 cell styles');
});
