import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { type Findings, Refusal } from '../findings.js';
import { MAX_FILE_BYTES } from '../limits.js';

// A byte-order mark, or the first "<" in a wide encoding. Longer beginnings come first.
const BEGINNINGS: [hex: string, encoding: string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['3c000000', 'utf-32le'],
  ['0000003c', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['3c00', 'utf-16le'],
  ['003c', 'utf-16be'],
];

function refuseOversized(sizeBytes: number): void {
  if (sizeBytes > MAX_FILE_BYTES) throw new Refusal(`The file is larger than the limit of ${MAX_FILE_BYTES} bytes.`);
}

export function decode(source: Uint8Array | string, findings: Findings): string {
  refuseOversized(Buffer.byteLength(source));
  if (typeof source === 'string') return source;
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.byteLength);
  return iconv.decode(bytes, encodingOf(bytes, findings));
}

function encodingOf(bytes: Buffer, findings: Findings): string {
  const beginning = bytes.toString('hex', 0, 4);
  const wide = BEGINNINGS.find(([hex]) => beginning.startsWith(hex));
  if (wide) return wide[1];
  if (beginning === '504b0304') throw new Refusal('This is a zip archive. Export the diagram as BPMN 2.0 XML.');

  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 300))?.[1];
  // A file that declares UTF-16 in single bytes was converted without its declaration being changed.
  if (declared === undefined || /^utf-?(8|16|32)/i.test(declared)) {
    if (isUtf8(bytes)) return 'utf-8';
    const text = bytes.toString();
    const line = text.split('\uFFFD')[0]?.split('\n').length;
    // If the file also has valid multi-byte UTF-8, it mixes encodings, and none of them reads all of it.
    if (/[^\p{ASCII}\uFFFD]/u.test(text)) throw new Refusal(`Line ${line} is not UTF-8. Save the file as UTF-8.`);
    const message = `Line ${line} is not UTF-8, and no other encoding is declared. The file is read as Windows-1252; if names come out wrong, save it as UTF-8.`;
    findings.warn('assumption', undefined, message);
    return 'windows-1252';
  }
  if (isAscii(bytes) && !/2022|utf-?7/i.test(declared)) return 'utf-8';
  if (!iconv.encodingExists(declared) as boolean) {
    throw new Refusal(`The encoding ${declared} is not known. Save the file as UTF-8.`);
  }
  if (!/^(iso-?8859-1|latin-?1|windows-1252|(us-)?ascii)$/i.test(declared)) return declared;
  if (!isUtf8(bytes)) return 'windows-1252';
  findings.warn('assumption', undefined, `The file declares ${declared} but holds UTF-8, and is read as UTF-8.`);
  return 'utf-8';
}
