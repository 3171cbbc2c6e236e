import { crc32 } from 'node:zlib';
import { SaxesParser } from 'saxes';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import { Unreadable } from './problems.js';

const MAX_PARTS = 2000;
const MAX_UNPACKED_BYTES = 256 * 1024 * 1024;
const MAX_XML_DEPTH = 64;

export type Attributes = Record<string, string | undefined>;

export function isOn(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

/** Names come without their namespace prefix, which differs between programs. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes, parent: string | undefined): void;
  /** `text` is what stood directly before the end tag. */
  close?(name: string, text: string, parent: string | undefined): void;
}

function damaged(cause: unknown): Unreadable {
  if (cause instanceof Unreadable) return cause;
  return new Unreadable(`The workbook is damaged or incomplete (${(cause as Error).message}). Save it again.`);
}

/** Adds to a list that a small archive could otherwise make longer than memory. */
export function addWithin<Entry>(list: Entry[], entry: Entry, limit: number, what: string): void {
  if (list.push(entry) > limit) throw new Unreadable(`The workbook has more than ${limit} ${what}. Split it.`);
}

/** The zip archive of XML parts that an xlsx file is. */
export class XlsxPackage {
  #unpackedBytes = 0;

  private constructor(
    private readonly zip: ZipFile,
    private readonly parts: Map<string, Entry>,
  ) {}

  static async open(bytes: Buffer): Promise<XlsxPackage> {
    try {
      const zip = await fromBufferPromise(bytes);
      if (zip.entryCount > MAX_PARTS) throw new Unreadable(`The workbook has more than ${MAX_PARTS} parts.`);
      const parts = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) parts.set(entry.fileName.toLowerCase(), entry);
      return new XlsxPackage(zip, parts);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  async visit(path: string, visitor: XmlVisitor): Promise<void> {
    const entry = this.parts.get(path.toLowerCase());
    if (!entry) throw damaged(new Error(`it has no ${path}`));
    // The zip reader fails a part that unpacks to more than it declares.
    this.#unpackedBytes += entry.uncompressedSize;
    if (this.#unpackedBytes > MAX_UNPACKED_BYTES) {
      throw new Unreadable(`The workbook unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 20} MiB. Split it.`);
    }
    const parser = new SaxesParser();
    const open: string[] = [];
    let text = '';
    parser.on('opentag', (tag) => {
      const name = tag.name.slice(tag.name.indexOf(':') + 1);
      visitor.open?.(name, tag.attributes, open.at(-1));
      if (open.push(name) > MAX_XML_DEPTH) throw new Error('its XML is nested too deeply');
      text = '';
    });
    parser.on('text', (piece) => (text += piece));
    parser.on('cdata', (piece) => (text += piece));
    parser.on('closetag', () => {
      const name = open.pop()!;
      visitor.close?.(name, text, open.at(-1));
    });
    try {
      const decoder = new TextDecoder('utf-8', { fatal: true });
      let checksum = 0;
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        checksum = crc32(chunk, checksum);
        parser.write(decoder.decode(chunk, { stream: true }));
      }
      if (checksum !== entry.crc32) throw new Error(`${path} fails its checksum`);
      parser.close();
    } catch (error) {
      throw damaged(error);
    }
  }
}
