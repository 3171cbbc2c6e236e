import { BarcodeError } from './barcode-error.js';
import { type Gs1Fields, readPairs } from './gs1.js';

/** The identifiers with which a link's data may begin, and what tells their values from a page's number or date. */
const PRIMARY_KEYS: [identifier: RegExp, value: RegExp][] = [
  [/^01$/, /^(\d{8}|\d{12,18})$/],
  [/^(00|402|8006|801[78])$/, /^\d{14,18}$/],
  [/^(253|255|41[457]|8003)$/, /^\d{13}/],
  [/^(401|8004|8010|8013)$/, /^\d{4}./],
];

/** The first versions of the standard allowed these in place of identifiers, and such labels are still about. */
const SHORT_NAMES = new Map(
  Object.entries({
    sscc: '00',
    gtin: '01',
    lot: '10',
    exp: '17',
    ser: '21',
    cpv: '22',
    gdti: '253',
    glnx: '254',
    gcn: '255',
    ginc: '401',
    gsin: '402',
    gln: '414',
    party: '417',
    expdt: '7003',
    grai: '8003',
    giai: '8004',
    itip: '8006',
    cpid: '8010',
    cpsn: '8011',
    gmn: '8013',
    gsrnp: '8017',
    gsrn: '8018',
    srin: '8019',
    refno: '8020',
  }),
);

type Pair = [identifier: string, value: string];

function pairOf(key: string, value: string): Pair {
  return [SHORT_NAMES.get(key.toLowerCase()) ?? key, value];
}

function isPrimary([key, text]: Pair): boolean {
  return PRIMARY_KEYS.some(([identifier, value]) => identifier.test(key) && value.test(text));
}

function decoded([identifier, value]: Pair): Pair {
  if (/^0[12]$/.test(identifier) && /^(\d{8}|\d{12,13})$/.test(value)) return [identifier, value.padStart(14, '0')];
  try {
    return [identifier, decodeURIComponent(value)];
  } catch {
    throw new BarcodeError(`The link has a % that stands for no character: ${JSON.stringify(value)}.`);
  }
}

/** Reads a GS1 Digital Link, such as `https://example.com/01/09521234500018/10/L7?17=280315`. */
export function readDigitalLink(text: string, currentYear: number): Gs1Fields | undefined {
  const [, path, query = ''] = /^https?:\/\/[^/?#]+\/([^?#]*)(?:\?([^#]*))?/i.exec(text) ?? [];
  const segments = path?.replace(/\/$/, '').split('/') ?? [];
  // Anything may stand before the data, so it is found from the end.
  const start = segments.findLastIndex(
    (key, index) => (segments.length - index) % 2 === 0 && isPrimary(pairOf(key, segments[index + 1]!)),
  );
  if (start < 0) return undefined;
  const pairs: Pair[] = [];
  for (let index = start; index < segments.length; index += 2)
    pairs.push(pairOf(segments[index]!, segments[index + 1]!));
  for (const parameter of query.split(/&|;(?=\w+=)/)) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(parameter) ?? [];
    // A site may have its own parameter `exp`, which is no date.
    if (key && (/^\d+$/.test(key) || /^(lot=.|ser=.|exp=\d{6}$|expdt=\d{10}$)/i.test(parameter)))
      pairs.push(pairOf(key, value!));
  }
  return readPairs(pairs.filter(([key]) => /^\d+$/.test(key)).map(decoded), currentYear);
}
