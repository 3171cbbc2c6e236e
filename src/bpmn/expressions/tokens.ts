import { oneLine } from '../read/xml.js';
import { ExpressionError } from './syntax.js';

export interface Token {
  kind: 'number' | 'string' | 'word' | 'quotedName' | 'symbol';
  text: string;
}

const TOKEN =
  /\s*(?:(?<number>\d+(?:\.\d+)?|\.\d+)|(?<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|(?<quotedName>`[^`]+`)|(?<word>(?:\w+:(?=getDataObject))?[\p{L}_][\p{L}\p{N}_]*)|(?<symbol>\.\.|\*\*|[=!<>]=|&&|\|\||[-+*/%=<>!()[\],.?:]))/suy;

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let position = 0; position < text.length; position = TOKEN.lastIndex) {
    TOKEN.lastIndex = position;
    const groups = TOKEN.exec(text)?.groups;
    if (!groups) throw new ExpressionError(`"${oneLine(text.slice(position), 20)}" is not understood`);
    const [kind, found] = Object.entries(groups).find(([, value]) => value !== undefined) as [Token['kind'], string];
    tokens.push({ kind, text: kind === 'string' || kind === 'quotedName' ? unescaped(found.slice(1, -1)) : found });
  }
  return tokens;
}

function unescaped(text: string): string {
  return text.replace(/\\(u[\dA-Fa-f]{4}|[nrt"'\\])/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  );
}
