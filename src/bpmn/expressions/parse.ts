// One parser reads FEEL and the simple forms of `${...}` and XPath, because diagrams mix them up and seldom declare
// the one that they use.
import { MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_LENGTH } from '../limits.js';
import { oneLine } from '../read/xml.js';
import {
  type Arithmetic,
  type Comparison,
  type Expression,
  ExpressionError,
  type FunctionName,
  FUNCTIONS,
} from './syntax.js';
import { type Token, tokenize } from './tokens.js';

const KEYWORDS = 'and or in between if then else some every satisfies true false null instance for return'.split(' ');
const SPELLINGS = { '==': '=', '&&': 'and', '||': 'or' };
const WORD_OPERATORS = { eq: '=', ne: '!=', lt: '<', le: '<=', gt: '>', ge: '>=', div: '/', mod: '%' };
const COMPARISONS = ['=', '!=', '<', '<=', '>', '>='];
const ARITHMETIC = [['+', '-'], ['*', '/', '%'], ['**']];

export function parseExpression(source: string): Expression {
  if (source.length > MAX_EXPRESSION_LENGTH) {
    throw new ExpressionError(`it is longer than ${MAX_EXPRESSION_LENGTH} characters`);
  }
  const text = source.normalize().trim();
  const embedded = /^[$#]\{(.*)\}$/s.exec(text)?.[1];
  const isFeel = embedded === undefined && !text.includes('getDataObject');
  const spellings = new Map(Object.entries(isFeel ? SPELLINGS : { ...SPELLINGS, ...WORD_OPERATORS }));
  const tokens = tokenize((embedded ?? text.replace(/^=/, '')).trim()).map((token): Token => {
    if (token.kind !== 'word' && token.kind !== 'symbol') return token;
    const spelled = spellings.get(token.text) ?? (KEYWORDS.includes(token.text) ? token.text : undefined);
    return spelled === undefined ? token : { kind: 'symbol', text: spelled };
  });
  return new Parser(tokens, isFeel).whole();
}

/** Data is a plain object, where these names already mean something. */
export function checkedName(name: string): string {
  if (name in Object.prototype) throw new ExpressionError(`"${name}" cannot be the name of a variable`);
  return name;
}

function literal(value: string | number | boolean | null): Expression {
  return { kind: 'literal', value };
}

function compare(operator: string, left: Expression, right: Expression): Expression {
  return { kind: 'compare', operator: operator as Comparison, left, right };
}

class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly isFeel: boolean,
  ) {}

  whole(): Expression {
    const expression = this.expression();
    if (this.position < this.tokens.length) throw this.unexpected();
    return expression;
  }

  private expression(): Expression {
    const test = this.chain('or', () => this.chain('and', () => this.comparison()));
    if (this.isFeel || !this.take('?')) return test;
    const yes = this.nested(() => this.expression());
    this.expect(':');
    return { kind: 'if', test, yes, no: this.nested(() => this.expression()) };
  }

  private chain(kind: 'and' | 'or', operand: () => Expression): Expression {
    let left = operand();
    while (this.take(kind)) left = { kind, left, right: operand() };
    return left;
  }

  private comparison(): Expression {
    const left = this.arithmetic();
    const operator = this.take(...COMPARISONS);
    if (operator) return compare(operator, left, this.arithmetic());
    if (this.take('in')) return this.membership(this.repeatable(left));
    if (!this.take('between')) return left;
    const low = compare('>=', this.repeatable(left), this.arithmetic());
    this.expect('and');
    return { kind: 'and', left: low, right: compare('<=', left, this.arithmetic()) };
  }

  /** `in` and `between` repeat their subject, so nesting them would double the code at each level. */
  private repeatable(subject: Expression): Expression {
    if (JSON.stringify(subject).length > 500) throw new ExpressionError('the value before "in" is too complex');
    return subject;
  }

  private membership(value: Expression): Expression {
    const operator = this.take(...COMPARISONS);
    if (operator) return compare(operator, value, this.arithmetic());
    const open = this.take('(', '[', ']');
    if (!open) {
      const other = this.arithmetic();
      if (other.kind === 'literal') return compare('=', value, other);
      return { kind: 'call', name: 'list contains', args: [other, value] };
    }
    const tests: Expression[] = [];
    do {
      const inner = this.take(...COMPARISONS);
      const operand = this.arithmetic();
      if (!inner && tests.length === 0 && this.take('..')) {
        const high = this.arithmetic();
        const right = compare(this.expect(']', ')', '[') === ']' ? '<=' : '<', value, high);
        return { kind: 'and', left: compare(open === '[' ? '>=' : '>', value, operand), right };
      }
      tests.push(compare(inner ?? '=', value, operand));
    } while (this.take(','));
    this.expect(open === '(' ? ')' : ']');
    return tests.reduce((left, right) => ({ kind: 'or', left, right }));
  }

  private arithmetic(level = 0): Expression {
    const operators = ARITHMETIC[level];
    if (!operators) return this.nested(() => this.unary());
    let left = this.arithmetic(level + 1);
    for (let operator; (operator = this.take(...operators));) {
      left = { kind: 'arithmetic', operator: operator as Arithmetic, left, right: this.arithmetic(level + 1) };
    }
    return left;
  }

  private unary(): Expression {
    const operand = (): Expression => this.nested(() => this.unary());
    if (this.take('!') || (!this.isFeel && this.takeWord('not'))) {
      return { kind: 'not', of: operand(), threeValued: false };
    }
    if (!this.isFeel && this.takeWord('empty')) return { kind: 'call', name: 'is empty', args: [operand()] };
    if (!this.take('-')) return this.selections(this.primary());
    const right = operand();
    if (right.kind === 'literal' && typeof right.value === 'number') return literal(-right.value);
    return { kind: 'arithmetic', operator: '-', left: literal(0), right };
  }

  private selections(subject: Expression): Expression {
    for (let of = subject; ;) {
      if (this.take('.')) {
        of = { kind: 'path', of, name: this.name() };
        if (this.take('(')) throw new ExpressionError(`it calls the method ${oneLine(of.name)}`);
      } else if (of.kind !== 'literal' && this.take('[')) {
        const index = this.expression();
        const value = index.kind === 'literal' ? index.value : undefined;
        if (typeof value !== 'number' || !Number.isInteger(value) || (this.isFeel && value === 0)) {
          throw new ExpressionError('only the position of an item is understood between [ and ]');
        }
        this.expect(']');
        of = { kind: 'index', of, index: this.isFeel && value > 0 ? value - 1 : value };
      } else return of;
    }
  }

  private primary(): Expression {
    const token = this.tokens[this.position];
    if (token?.kind === 'number' || token?.kind === 'string') {
      this.position += 1;
      if (token.kind === 'string') return literal(token.text);
      if (Number(token.text) > Number.MAX_SAFE_INTEGER) throw new ExpressionError('a number in it is too large');
      return literal(Number(token.text));
    }
    const symbol = this.take('true', 'false', 'null', '(', '[', 'if', 'some', 'every');
    switch (symbol) {
      case undefined: {
        const name = this.name();
        return this.take('(') ? this.call(name, this.items(')')) : { kind: 'name', name };
      }
      case '(':
        return this.before(')');
      case '[':
        return { kind: 'list', items: this.items(']') };
      case 'if':
        return { kind: 'if', test: this.before('then'), yes: this.before('else'), no: this.expression() };
      case 'some':
      case 'every': {
        const name = this.name();
        this.expect('in');
        return { kind: symbol, name, list: this.before('satisfies'), test: this.expression() };
      }
      default:
        // XPath writes its constants as calls.
        if (this.take('(')) this.expect(')');
        return literal(symbol === 'null' ? null : symbol === 'true');
    }
  }

  private call(name: string, args: Expression[]): Expression {
    const [first] = args;
    if (name === 'not' && first && args.length === 1) return { kind: 'not', of: first, threeValued: true };
    if (/^(\w+:)?getDataObject$/.test(name) && first?.kind === 'literal' && args.length === 1) {
      return { kind: 'name', name: checkedName(String(first.value)) };
    }
    if (!Object.hasOwn(FUNCTIONS, name)) throw new ExpressionError(`the function ${oneLine(name)} is not supported`);
    const known = name as FunctionName;
    if (['min', 'max', 'sum'].includes(name) && args.length > 1)
      return this.call(name, [{ kind: 'list', items: args }]);
    if (args.length !== FUNCTIONS[known]) throw new ExpressionError(`${name} takes ${FUNCTIONS[known]} argument(s)`);
    return { kind: 'call', name: known, args };
  }

  private items(close: string): Expression[] {
    const items: Expression[] = [];
    if (this.take(close)) return items;
    do items.push(this.expression());
    while (this.take(','));
    this.expect(close);
    return items;
  }

  /** A name of FEEL may be several words. */
  private name(): string {
    const first = this.tokens[this.position];
    if (first?.kind !== 'word' && first?.kind !== 'quotedName') throw this.unexpected();
    const words = [first.text];
    this.position += 1;
    while (this.isFeel && first.kind === 'word' && this.tokens[this.position]?.kind === 'word') {
      words.push(this.tokens[this.position++]!.text);
    }
    return checkedName(words.join(' '));
  }

  private before(symbol: string): Expression {
    const expression = this.expression();
    this.expect(symbol);
    return expression;
  }

  private nested(parse: () => Expression): Expression {
    if (++this.depth > MAX_EXPRESSION_DEPTH) throw new ExpressionError('it is nested too deeply');
    const expression = parse();
    this.depth -= 1;
    return expression;
  }

  private take(...symbols: string[]): string | undefined {
    const token = this.tokens[this.position];
    if (token?.kind !== 'symbol' || !symbols.includes(token.text)) return undefined;
    this.position += 1;
    return token.text;
  }

  private takeWord(word: string): boolean {
    const token = this.tokens[this.position];
    if (token?.kind !== 'word' || token.text !== word) return false;
    this.position += 1;
    return true;
  }

  private expect(...symbols: string[]): string {
    const symbol = this.take(...symbols);
    if (symbol === undefined) throw this.unexpected();
    return symbol;
  }

  private unexpected(): ExpressionError {
    const token = this.tokens[this.position];
    return new ExpressionError(token ? `"${oneLine(token.text, 20)}" is not expected there` : 'it ends too early');
  }
}
