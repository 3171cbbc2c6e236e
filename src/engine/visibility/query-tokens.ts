import { invalidArgument, type ServiceError } from '../protocol/errors.js';

const MAX_QUERY_LENGTH = 256 * 1024;
const SHOWN_LENGTH = 40;

export interface Token {
  /** A `name` is in backquotes, so it is never a keyword as a `word` may be. */
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'end';
  /** Without quotes and escapes. */
  readonly text: string;
  /** As it was written. */
  readonly source: string;
  readonly offset: number;
}

const PATTERNS = [
  ['number', /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy],
  ['word', /[\p{L}_][\p{L}\p{N}_.]*/uy],
  ['symbol', /<=|>=|<>|!=|&&|\|\||[=<>(),]/y],
] as const;
const SPACE = /\s*/y;
const ESCAPES: Record<string, string> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' };

/** A refusal that says what is wrong and where. */
export function queryError(problem: string, { source, offset }: Pick<Token, 'source' | 'offset'>): ServiceError {
  const shown = source.length > SHOWN_LENGTH ? `${source.slice(0, SHOWN_LENGTH)}...` : source;
  const place = source ? `at position ${offset + 1}: ${shown}` : 'at the end of the query';
  return invalidArgument(`invalid query: ${problem}, ${place}`);
}

/** The last token is always an `end`. */
export function tokenize(query: string): Token[] {
  if (query.length > MAX_QUERY_LENGTH) {
    throw invalidArgument(`invalid query: it has ${query.length} characters, and the limit is ${MAX_QUERY_LENGTH}`);
  }
  const tokens: Token[] = [];
  for (let offset = 0; ;) {
    offset += matchAt(SPACE, query, offset).length;
    if (offset === query.length) return [...tokens, { kind: 'end', text: '', source: '', offset }];
    const token = readToken(query, offset);
    tokens.push(token);
    offset += token.source.length;
  }
}

function matchAt(pattern: RegExp, query: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(query)?.[0] ?? '';
}

function readToken(query: string, offset: number): Token {
  if ('\'"`'.includes(query.charAt(offset))) return readQuoted(query, offset);
  for (const [kind, pattern] of PATTERNS) {
    const source = matchAt(pattern, query, offset);
    if (source) return { kind, text: source, source, offset };
  }
  throw queryError('unexpected character', { source: query.slice(offset), offset });
}

/** A doubled quote stands for itself. Strings also take backslash escapes. */
function readQuoted(query: string, offset: number): Token {
  const quote = query.charAt(offset);
  const kind = quote === '`' ? 'name' : 'string';
  let text = '';
  for (let at = offset + 1; at < query.length; at++) {
    const character = query.charAt(at);
    if (character === '\\' && kind === 'string') {
      const escaped = query.charAt(++at);
      text += ESCAPES[escaped] ?? escaped;
    } else if (character !== quote) text += character;
    else if (query.charAt(at + 1) === quote) text += query.charAt(++at);
    else return { kind, text, source: query.slice(offset, at + 1), offset };
  }
  throw queryError(`the closing ${quote} is missing`, { source: query.slice(offset), offset });
}
