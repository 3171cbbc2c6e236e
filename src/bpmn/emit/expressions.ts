// FEEL has three truth values, and a branch is taken only on "true". So an expression is translated as the test that
// it is true or the test that it is false, and a missing value passes neither.
import type { Comparison, Expression, FunctionName } from '../expressions/syntax.js';
import { camelCase, Names } from './names.js';
import { isIdentifier, quote } from './text.js';
import { Variable, type VariableType } from './variables.js';

/** How tightly an operator binds. */
const TERNARY = 0;
const OR = 1;
const AND = 2;
const RELATION = 3;
const SUM = 4;
const PRODUCT = 5;
const ATOM = 6;

interface Fragment {
  text: string;
  level: number;
  variable?: Variable | undefined;
  /** Known to be a JavaScript number. */
  isNumber?: boolean;
}

/** Code for a condition, and for its not holding. */
export interface Test {
  text: string;
  opposite: string;
}

type Condition = Fragment & { opposite?: string };
type Of<Kind> = Expression & { kind: Kind };

const INVERSE: Record<Comparison, Comparison> = { '=': '!=', '!=': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const PREDICATES: FunctionName[] = ['contains', 'starts with', 'ends with', 'list contains', 'is defined', 'is empty'];

function atom(text: string, more: Partial<Fragment> = {}): Fragment {
  return { text, level: ATOM, ...more };
}

function atLeast(level: number, { text, level: own }: Fragment): string {
  return own < level ? `(${text})` : text;
}

function negated(condition: Condition): Condition {
  const { text, opposite } = condition;
  return opposite
    ? { ...condition, text: opposite, opposite: text }
    : { ...atom(`!${atLeast(ATOM, condition)}`), opposite: condition.level < ATOM ? `(${text})` : text };
}

function equality(left: string, right: string): Condition {
  return { text: `${left} === ${right}`, opposite: `${left} !== ${right}`, level: RELATION };
}

/** Translates the expressions of one file, and gathers what they show about its data. */
export class Translator {
  readonly data = new Variable();
  /** The variables that the latest test reads. */
  readonly lastRead = new Set<string>();
  /** Where each variable has been compared with `===`, and with what. No literals means that no more may follow. */
  private readonly compared = new Map<Variable, { site: unknown; literals?: Set<string> }>();
  /** Whether the test is nothing but one variable's being equal to something. */
  private isPlain = false;
  private locals = new Map<string, Fragment>();
  private site: unknown;
  private use: (name: string) => string = (name) => name;

  /**
   * `site` is the gateway that the condition belongs to, and `use` imports a function of the runtime. `counter` says
   * that `loopCounter` is a local variable.
   */
  test(expression: Expression, use: (name: string) => string, site?: unknown, counter = false): Test {
    this.use = use;
    this.site = site;
    this.lastRead.clear();
    const subject = expression.kind === 'not' && expression.threeValued ? expression.of : expression;
    this.isPlain = subject.kind === 'name' || (expression.kind === 'compare' && expression.operator === '=');
    this.locals = new Map(counter ? [['loopCounter', atom('loopCounter', { isNumber: true })]] : []);
    const condition = this.is(true, expression);
    const opposite = condition.opposite ?? negated(condition).text;
    return { text: condition.text, opposite };
  }

  value(expression: Expression, use: (name: string) => string, type?: VariableType): Fragment {
    this.use = use;
    this.isPlain = false;
    this.locals = new Map();
    return type === 'number' ? this.number(expression) : this.read(expression, type);
  }

  private call(name: string, ...args: (Fragment | string)[]): Fragment {
    return atom(`${this.use(name)}(${args.map((arg) => (typeof arg === 'string' ? arg : arg.text)).join(', ')})`);
  }

  private is(wanted: boolean, expression: Expression): Condition {
    switch (expression.kind) {
      case 'literal':
        return { ...atom(String(expression.value === wanted)), opposite: String(expression.value !== wanted) };
      case 'not': {
        if (expression.threeValued) return this.is(!wanted, expression.of);
        const holds = this.is(true, expression.of);
        return wanted ? negated(holds) : holds;
      }
      case 'and':
      case 'or': {
        const [operator, level] = (expression.kind === 'and') === wanted ? ['&&', AND] : ['||', OR];
        const sides = [expression.left, expression.right].map((side) => this.is(wanted, side));
        const texts = sides.map((side) => (side.level === level ? side.text : atLeast(RELATION, side)));
        return { text: texts.join(` ${operator} `), level };
      }
      case 'compare':
        return this.comparison(wanted ? expression.operator : INVERSE[expression.operator], expression);
      case 'if': {
        const parts = [this.is(true, expression.test), this.is(wanted, expression.yes), this.is(wanted, expression.no)];
        const [test, yes, no] = parts.map((part) => atLeast(OR, part));
        return { text: `${test} ? ${yes} : ${no}`, level: TERNARY };
      }
      case 'some':
      case 'every':
        return this.quantified((expression.kind === 'some') === wanted ? 'some' : 'every', wanted, expression);
      default: {
        const isPredicate = expression.kind === 'call' && PREDICATES.includes(expression.name);
        if (isPredicate && wanted) return this.read(expression);
        return this.equalsLiteral(this.read(expression, 'boolean'), String(wanted), isPredicate);
      }
    }
  }

  /**
   * TypeScript remembers what a variable was compared with, although a step has changed it since. So only one gateway
   * compares each variable with `===`, and the others call a function.
   */
  private equalsLiteral(subject: Fragment, literal: string, fits = false): Condition {
    const { variable } = subject;
    if (fits) return equality(subject.text, literal);
    const earlier = variable && this.compared.get(variable);
    const isAnotherCase = this.isPlain && earlier?.site === this.site && earlier?.literals?.has(literal) === false;
    if (!variable || (earlier && !isAnotherCase)) return this.call('equals', subject, literal);
    const literals = this.isPlain ? new Set([...(earlier?.literals ?? []), literal]) : undefined;
    this.compared.set(variable, { site: this.site, literals });
    return equality(subject.text, literal);
  }

  private comparison(operator: Comparison, { left, right }: Of<'compare'>): Condition {
    const isNumeric = [left, right].some((side) => this.isNumeric(side));
    if (operator !== '=' && operator !== '!=') {
      const sides = isNumeric
        ? [left, right].map((side) => atLeast(SUM, this.number(side)))
        : [this.call('compare', this.read(left), this.read(right)).text, '0'];
      return { text: sides.join(` ${operator} `), level: RELATION };
    }
    const [subject, other] = left.kind === 'literal' ? [right, left] : [left, right];
    const value = other.kind === 'literal' ? other.value : undefined;
    let equal: Condition;
    if (value === null) equal = negated(this.call('isDefined', this.read(subject)));
    else if (typeof value === 'string' || typeof value === 'boolean') {
      const fragment = this.read(subject, typeof value as VariableType);
      if (typeof value === 'string') fragment.variable?.values.add(value);
      equal = this.equalsLiteral(fragment, this.read(other).text);
    } else if (typeof value === 'number' && subject.kind !== 'literal' && subject.kind !== 'if') {
      equal = equality(atLeast(SUM, this.number(subject)), String(value));
    } else equal = this.call('equals', this.read(subject), this.read(other));
    return operator === '=' ? equal : negated(equal);
  }

  private quantified(name: string, wanted: boolean, expression: Of<'some' | 'every'>): Condition {
    const list = this.list(expression.list);
    const outer = this.locals;
    const names = new Names();
    for (const { text } of outer.values()) names.claim(text, 'item');
    const parameter = names.claim(camelCase(expression.name), 'item');
    this.locals = new Map(outer).set(expression.name, atom(parameter, { variable: list.variable?.item() }));
    const test = this.is(wanted, expression.test);
    this.locals = outer;
    return this.call(name, list, `(${parameter}) => ${test.text}`);
  }

  private isNumeric(expression: Expression): boolean {
    if (expression.kind === 'literal') return typeof expression.value === 'number';
    if (expression.kind === 'call') return !PREDICATES.includes(expression.name) && !expression.name.endsWith('case');
    if (expression.kind !== 'arithmetic') return false;
    return expression.operator !== '+' || this.isNumeric(expression.right) || this.isNumeric(expression.left);
  }

  private number(expression: Expression): Fragment {
    const fragment = this.read(expression, 'number');
    return fragment.isNumber ? fragment : { ...this.call('toNumber', fragment), isNumber: true };
  }

  /** A variable can be declared with a type that fits. A computed value cannot, so its type has to be widened. */
  private list(expression: Expression): Fragment {
    const fragment = this.read(expression, 'list');
    return fragment.variable || expression.kind === 'list' ? fragment : atom(`(${atLeast(ATOM, fragment)} as any)`);
  }

  private read(expression: Expression, type?: VariableType): Fragment {
    const fragment = this.fragment(expression);
    if (type) fragment.variable?.types.add(type);
    return fragment;
  }

  private fragment(expression: Expression): Fragment {
    switch (expression.kind) {
      case 'literal': {
        const { value } = expression;
        return atom(typeof value === 'string' ? quote(value) : String(value), { isNumber: typeof value === 'number' });
      }
      case 'name': {
        const { name } = expression;
        const access = isIdentifier(name) ? `.${name}` : `[${quote(name)}]`;
        if (!this.locals.has(name)) this.lastRead.add(name);
        return this.locals.get(name) ?? atom(`data${access}`, { variable: this.data.field(name) });
      }
      case 'path': {
        const { name } = expression;
        const of = this.read(expression.of);
        const subject = of.variable ? of.text : `(${atLeast(ATOM, of)} as any)`;
        return atom(`${subject}?.${isIdentifier(name) ? name : `[${quote(name)}]`}`, {
          variable: of.variable?.field(name),
        });
      }
      case 'index': {
        const of = this.list(expression.of);
        return { ...this.call('itemAt', of, String(expression.index)), variable: of.variable?.item() };
      }
      case 'list':
        return atom(`[${expression.items.map((item) => this.read(item).text).join(', ')}]`);
      case 'arithmetic':
        return this.arithmetic(expression);
      case 'call':
        return this.function(expression);
      case 'if': {
        const parts = [this.is(true, expression.test), this.read(expression.yes), this.read(expression.no)];
        const [test, yes, no] = parts.map((part) => atLeast(OR, part));
        return { text: `${test} ? ${yes} : ${no}`, level: TERNARY };
      }
      default:
        return this.is(true, expression);
    }
  }

  private arithmetic(expression: Of<'arithmetic'>): Fragment {
    const { operator } = expression;
    if (!this.isNumeric(expression)) return this.call('add', this.read(expression.left), this.read(expression.right));
    const [left, right] = [this.number(expression.left), this.number(expression.right)];
    if (operator === '**') return atom(`Math.pow(${left.text}, ${right.text})`, { isNumber: true });
    const mayBeZero = expression.right.kind !== 'literal' || !expression.right.value;
    if (operator === '/' && mayBeZero) return { ...this.call('divide', left, right), isNumber: true };
    const level = operator === '+' || operator === '-' ? SUM : PRODUCT;
    return { text: `${atLeast(level, left)} ${operator} ${atLeast(level + 1, right)}`, level, isNumber: true };
  }

  private function({ name, args }: Of<'call'>): Fragment {
    const [first, second] = args as [Expression, Expression];
    const text = (argument: Expression): Fragment => this.read(argument, 'string');
    switch (name) {
      case 'count':
      case 'sum':
      case 'min':
      case 'max':
        return { ...this.call(name, this.read(first, 'list')), isNumber: true };
      case 'abs':
      case 'floor':
      case 'ceiling':
        return atom(`Math.${name === 'ceiling' ? 'ceil' : name}(${this.number(first).text})`, { isNumber: true });
      case 'number':
        return this.number(first);
      case 'string length':
        return { ...this.call('toNumber', `${this.call('toText', text(first)).text}?.length`), isNumber: true };
      case 'upper case':
      case 'lower case':
        return atom(`${this.call('toText', text(first)).text}?.${camelCase(`to ${name}`)}()`);
      case 'contains':
        return this.call('contains', text(first), text(second));
      case 'starts with':
      case 'ends with':
        return this.call('contains', text(first), text(second), name === 'starts with' ? "'start'" : "'end'");
      case 'list contains':
        return this.call('listContains', this.read(first, 'list'), this.read(second));
      case 'is defined':
      case 'is empty':
        return this.call(camelCase(name), this.read(first));
    }
  }
}
