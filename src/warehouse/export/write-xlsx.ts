import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { dayNumberOfDate } from '../import/table/dates.js';
import { guardZeros } from '../import/table/formula-guard.js';
import { columnLetters } from '../import/table/grid.js';
import type { Column } from '../import/table/header.js';
import type { ExportPages } from './write-csv.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
/** Positions in `cellXfs` below. */
const STYLE = { number: 0, text: 1, date: 2, heading: 3 };

const STYLES = `<styleSheet ${MAIN}>
<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="4"><xf numFmtId="0" xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="164" xfId="0" applyNumberFormat="1"/><xf numFmtId="49" fontId="1" xfId="0" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

function relationships(targets: Record<string, string>): string {
  const entries = Object.entries(targets).map(
    ([type, target]) => `<Relationship Id="${type}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

function fixedParts(sheetName: string): Record<string, string> {
  const override = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override('workbook', 'sheet.main')}${override('styles', 'styles')}${override('worksheets/sheet1', 'worksheet')}</Types>`,
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}">
<sheets><sheet name="${sheetName}" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/styles.xml': STYLES,
  };
}

function escapeText(text: string): string {
  return text
    .replaceAll(/[\p{Cc}\p{Cs}\ufffe\uffff]|_(?=x[\da-f]{4}_)/giu, (character) => {
      return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
    })
    .replaceAll(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function textCell(reference: string, text: string, style: number): string {
  return `<c r="${reference}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;
}

function cell(reference: string, column: Column, value: string | null | undefined): string {
  const { type } = column;
  if (!value) return '';
  const dayNumber = type === 'date' ? dayNumberOfDate(value) : undefined;
  if (dayNumber) return `<c r="${reference}" s="${STYLE.date}"><v>${dayNumber}</v></c>`;
  // A spreadsheet's numbers keep 15 digits, so a longer quantity stays text.
  const isNumber = type === 'quantity' && value.replace('.', '').length <= 15;
  return isNumber
    ? `<c r="${reference}"><v>${value}</v></c>`
    : textCell(reference, guardZeros(column, value), STYLE.text);
}

async function* sheet(columns: Column[], pages: ExportPages): AsyncGenerator<string> {
  // Formatting whole columns as text keeps the zeros and digits of what people type into them later.
  const widths = columns.map(({ type }, index) => {
    const style = type === 'quantity' ? STYLE.number : type === 'date' ? STYLE.date : STYLE.text;
    return `<col min="${index + 1}" max="${index + 1}" width="${type === 'text' ? 40 : 18}" customWidth="1" style="${style}"/>`;
  });
  const headings = columns.map(({ name }, index) => textCell(`${columnLetters(index)}1`, name, STYLE.heading));
  yield `${DECLARATION}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols>${widths.join('')}</cols><sheetData><row r="1">${headings.join('')}</row>`;
  let number = 1;
  for await (const page of pages) {
    const rows = page.map((row) => {
      number++;
      const cells = columns.map((column, index) => cell(columnLetters(index) + number, column, row[column.name]));
      return `<row r="${number}">${cells.join('')}</row>`;
    });
    yield rows.join('');
  }
  yield '</sheetData></worksheet>';
}

export function writeXlsx(sheetName: string, columns: Column[], pages: ExportPages): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  for (const [path, xml] of Object.entries(fixedParts(sheetName))) zip.addBuffer(Buffer.from(DECLARATION + xml), path);
  const rows = Readable.from(sheet(columns, pages), { objectMode: false });
  rows.on('error', (error) => output.destroy(error));
  output.on('close', () => rows.destroy());
  zip.addReadStream(rows, 'xl/worksheets/sheet1.xml');
  zip.end();
  return output;
}
