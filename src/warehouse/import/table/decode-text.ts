import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';
import { quote, Unreadable } from './problems.js';

const ENCODING_OPTION = {
  name: 'encoding' as const,
  choices: ['windows-1252', 'windows-1250', 'windows-1251', 'macintosh', 'cp850', 'gbk', 'big5', 'shift_jis', 'cp949'],
};

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** What another code page looks like when it is read as Windows-1252. */
const NOT_WESTERN = new RegExp(
  [
    String.raw`[^\0-\x7fÀ-ÿŒœŠšŽžªº€£°µ²³¼½¾±–—‘’„“”…®©™«»§´¿¡·•\xa0]`,
    '[À-ÿŒœŠšŽž]{4}',
    '[^\\0-\\x7f\\xa0]{5}',
    '(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,3}(?![A-Za-zÀ-ÿ])',
    '[a-z][À-ÖÙ-ÞŒŠŽ]',
    '[A-Za-z][£³¼½¾±„“”¿§©»][a-z]',
    '[£°µ²³¼½¾±§¿¡·][À-ÿ]|[À-ÿ][£°µ²³¼½¾±§¿¡·]',
  ].join('|'),
);

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  if (/^(?!00)..00(?!00)..00$/.test(start)) return 'utf-16le';
  if (/^00(?!00)..00(?!00)..$/.test(start)) return 'utf-16be';
  return undefined;
}

function describeLineAt(text: string, index: number): string {
  const before = text.slice(0, index).split(/\r\n|\r|\n/);
  const after = /^.*/.exec(text.slice(index, index + 20))![0];
  return `Line ${before.length} (${quote(before.at(-1)!.slice(-30) + after)})`;
}

function decodeAs(bytes: Buffer, encoding: string): string {
  const text = iconv.decode(bytes, encoding);
  const fault = /^utf-?8$/i.test(encoding) && isUtf8(bytes) ? -1 : text.indexOf('\ufffd');
  if (fault < 0) return text;
  throw new Unreadable(`${describeLineAt(text, fault)} is not valid in the encoding ${encoding}.`, {
    option: ENCODING_OPTION,
  });
}

function decodeLegacy(bytes: Buffer): string {
  const text = iconv.decode(bytes, 'windows-1252');
  const foreign = text.search(NOT_WESTERN);
  const asUtf8 = bytes.toString();
  const wellFormed = asUtf8.match(/[^\0-\x7f\ufffd]/g)?.length ?? 0;
  if (wellFormed > 0 && wellFormed >= asUtf8.match(/\ufffd/g)!.length) {
    const line = describeLineAt(asUtf8, asUtf8.indexOf('\ufffd'));
    throw new Unreadable(`${line} is not UTF-8, though other text is: the file mixes encodings. Retype that line.`, {
      option: ENCODING_OPTION,
    });
  }
  if (foreign < 0) return text;
  throw new Unreadable(`${describeLineAt(text, foreign)} is in an encoding that is neither UTF-8 nor Windows-1252.`, {
    option: ENCODING_OPTION,
  });
}

/** A byte-order mark decides; then the caller; then UTF-8; then Windows-1252, if the result looks like language. */
export function decodeText(bytes: Buffer, requested?: string): { text: string; encoding: string } {
  if (requested !== undefined && (!iconv.encodingExists(requested) || /^(hex|base64)$/i.test(requested))) {
    throw new Unreadable(`There is no encoding named ${quote(requested)}.`, { option: ENCODING_OPTION });
  }
  const encoding = markedEncoding(bytes) ?? requested ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  return encoding
    ? { text: decodeAs(bytes, encoding), encoding }
    : { text: decodeLegacy(bytes), encoding: 'windows-1252' };
}
