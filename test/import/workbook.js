import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

export async function zip(parts) {
  const archive = new ZipFile();
  for (const [path, text] of Object.entries(parts)) archive.addBuffer(Buffer.from(text), path);
  archive.end();
  return await buffer(archive.outputStream);
}

/** Styles for the `s` attribute of a cell given as XML. */
export const STYLE = { date: 1, padded: 2, percent: 3, kilograms: 4, month: 5, noYear: 6, custom: 7 };

/**
 * A workbook as Excel lays it out, with shared strings. A cell is text, a number, or `{ xml }`.
 * `format` is the number format of the style `custom`.
 */
export function workbook(
  sheets,
  {
    date1904 = false,
    hidden = [],
    merged = [],
    styles = [0, 14, 164, 9, 165, 17, 16, 166],
    format = '0',
    hiddenRows = [],
    calculation = '',
  } = {},
) {
  const strings = [];
  const cell = (value) => {
    if (value === undefined) return '<c/>';
    if (typeof value === 'number') return `<c><v>${value}</v></c>`;
    return value.xml ?? `<c t="s"><v>${strings.push(`<si><t>${value}</t></si>`) - 1}</v></c>`;
  };
  const names = Object.keys(sheets);
  const merges = merged.map((range) => `<mergeCell ref="${range}"/>`).join('');
  const parts = names.map((name, index) => {
    const rows = sheets[name]
      .map((row, at) => `<row hidden="${hiddenRows.includes(at + 1)}">${row.map(cell).join('')}</row>`)
      .join('');
    return [
      `xl/worksheets/${index}.xml`,
      `<worksheet><sheetData>${rows}</sheetData><mergeCells>${merges}</mergeCells></worksheet>`,
    ];
  });
  const link = (id, type, target) => `<Relationship Id="${id}" Type="http://example.com/${type}" Target="${target}"/>`;
  const list = names.map(
    (name, index) => `<sheet name="${name}" r:id="r${index}" state="${hidden.includes(name) ? 'hidden' : 'visible'}"/>`,
  );
  return zip({
    'xl/workbook.xml': `<workbook><workbookPr date1904="${date1904}"/><sheets>${list.join('')}</sheets><calcPr ${calculation}/></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>
      ${names.map((_, index) => link(`r${index}`, 'worksheet', `worksheets/${index}.xml`)).join('')}
      ${link('a', 'sharedStrings', '/xl/sharedStrings.xml')}${link('b', 'styles', 'styles.xml')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.join('')}</sst>`,
    'xl/styles.xml': `<styleSheet>
      <numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/>
      <numFmt numFmtId="166" formatCode="${format.replaceAll('"', '&quot;').replaceAll('<', '&lt;')}"/></numFmts>
      <cellXfs>${styles.map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(parts),
  });
}
