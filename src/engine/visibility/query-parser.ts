// The grammar of Temporal's list filters:
//   query      = [or] [GROUP BY name]
//   or         = and {OR and}
//   and        = unary {AND unary}
//   unary      = NOT unary | "(" or ")" | name comparison
//   comparison = operator value | IS [NOT] NULL | [NOT] (IN "(" values ")" | BETWEEN value AND value | STARTS_WITH value)
import { queryError, tokenize, type Token } from './query-tokens.js';

const MAX_DEPTH = 64;
const MAX_COMPARISONS = 500;
const MAX_VALUES = 10_000;

export type Operator = '=' | '<' | '<=' | '>' | '>=' | 'IN' | 'BETWEEN' | 'STARTS_WITH' | 'IS NULL';

/** Comparisons joined by logic. `a != b` and the other negative forms are the `not` of their positive form. */
export type Logic<Leaf> =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Logic<Leaf>[] }
  | { readonly kind: 'not'; readonly part: Logic<Leaf> }
  | ({ readonly kind: 'comparison' } & Leaf);

export interface WrittenComparison {
  readonly name: Token;
  readonly operator: Operator;
  readonly values: readonly Token[];
}

export interface WrittenQuery {
  readonly where?: Logic<WrittenComparison>;
  readonly groupBy?: Token;
}

type Node = Logic<WrittenComparison>;

const KEYWORDS = new Set('AND OR NOT IN IS NULL BETWEEN STARTS_WITH TRUE FALSE GROUP ORDER BY LIMIT'.split(' '));

export function parseQuery(query: string): WrittenQuery {
  return new Parser(tokenize(query)).query();
}

class Parser {
  #at = 0;
  #comparisons = 0;
  #values = 0;

  constructor(private readonly tokens: Token[]) {}

  query(): WrittenQuery {
    const where = this.#next.kind === 'end' || this.#sees('GROUP', 'ORDER') ? undefined : this.#or(0);
    let groupBy: Token | undefined;
    if (this.#takes('GROUP')) {
      this.#expect('BY');
      groupBy = this.#name();
      if (this.#sees(',')) throw this.#error("'GROUP BY' clause supports only a single field");
    }
    if (this.#sees('ORDER')) throw this.#error("operation is not supported: 'ORDER BY' clause");
    if (this.#sees('LIMIT')) throw this.#error("operation is not supported: 'LIMIT' clause");
    if (this.#next.kind !== 'end') throw this.#error(`expected ${groupBy ? '' : 'AND, OR or '}the end of the query`);
    return { where, groupBy };
  }

  #or(depth: number): Node {
    const parts = [this.#and(depth)];
    while (this.#takes('OR', '||')) parts.push(this.#and(depth));
    return parts.length === 1 ? parts[0]! : { kind: 'or', parts };
  }

  #and(depth: number): Node {
    const parts = [this.#unary(depth)];
    while (this.#takes('AND', '&&')) parts.push(this.#unary(depth));
    return parts.length === 1 ? parts[0]! : { kind: 'and', parts };
  }

  #unary(depth: number): Node {
    if (depth > MAX_DEPTH) throw this.#error(`it is nested more than ${MAX_DEPTH} deep`);
    if (this.#takes('NOT')) return { kind: 'not', part: this.#unary(depth + 1) };
    if (!this.#takes('(')) return this.#comparison();
    const inner = this.#or(depth + 1);
    this.#expect(')');
    return inner;
  }

  #comparison(): Node {
    if (++this.#comparisons > MAX_COMPARISONS) throw this.#error(`it has more than ${MAX_COMPARISONS} comparisons`);
    const name = this.#name();
    const node = (isNegated: boolean, operator: Operator, values: Token[]): Node => {
      const part = { kind: 'comparison', name, operator, values } as const;
      return isNegated ? { kind: 'not', part } : part;
    };
    const symbol = this.#next.text;
    if (this.#takes('=', '<', '<=', '>', '>=')) return node(false, symbol as Operator, [this.#value()]);
    if (this.#takes('!=', '<>')) return node(true, '=', [this.#value()]);
    const isNullTest = this.#takes('IS');
    const isNegated = this.#takes('NOT');
    if (isNullTest) {
      this.#expect('NULL');
      return node(isNegated, 'IS NULL', []);
    }
    if (this.#takes('STARTS_WITH')) return node(isNegated, 'STARTS_WITH', [this.#value()]);
    if (this.#takes('IN')) return node(isNegated, 'IN', this.#list());
    if (!this.#takes('BETWEEN')) {
      throw this.#error(`expected ${isNegated ? '' : '=, !=, <, <=, >, >=, IS, '}IN, BETWEEN or STARTS_WITH`);
    }
    const from = this.#value();
    this.#expect('AND');
    return node(isNegated, 'BETWEEN', [from, this.#value()]);
  }

  #list(): Token[] {
    this.#expect('(');
    const values = [this.#value()];
    while (this.#takes(',')) values.push(this.#value());
    this.#expect(')');
    return values;
  }

  #name(): Token {
    if (!this.#seesName()) throw this.#error('expected the name of a search attribute');
    return this.#take();
  }

  #value(): Token {
    if (++this.#values > MAX_VALUES) throw this.#error(`it has more than ${MAX_VALUES} values`);
    if (['string', 'number'].includes(this.#next.kind) || this.#sees('TRUE', 'FALSE')) return this.#take();
    if (this.#sees('NULL')) throw this.#error('use IS NULL or IS NOT NULL to compare with null');
    throw this.#error(`expected a value${this.#seesName() ? ' (did you forget the quotes?)' : ''}`);
  }

  get #next(): Token {
    return this.tokens[this.#at]!;
  }

  #take(): Token {
    return this.tokens[this.#at++]!;
  }

  #seesName(): boolean {
    const { kind, text } = this.#next;
    return kind === 'name' || (kind === 'word' && !KEYWORDS.has(text.toUpperCase()));
  }

  #sees(...texts: string[]): boolean {
    const { kind, text } = this.#next;
    return (kind === 'word' || kind === 'symbol') && texts.includes(text.toUpperCase());
  }

  #takes(...texts: string[]): boolean {
    const isThere = this.#sees(...texts);
    if (isThere) this.#at++;
    return isThere;
  }

  #expect(text: string): void {
    if (!this.#takes(text)) throw this.#error(`expected ${text}`);
  }

  #error(problem: string): Error {
    return queryError(problem, this.#next);
  }
}
