import type { Test } from './expressions.js';
import { around, type Code, flat, linesOf } from './text.js';

/** A loop or block. It gets a label only when a jump needs one. */
export interface Target {
  label?: string;
  isContinued?: boolean;
}

export type Statement =
  | { kind: 'line'; code: Code; ends?: boolean }
  | { kind: 'jump'; verb: 'break' | 'continue'; target: Target; labelled: boolean }
  | { kind: 'if'; test: Test; yes: Statement[]; no: Statement[]; readsConstant?: boolean }
  | { kind: 'switch'; subject: Code; cases: { value: string | undefined; body: Statement[] }[] }
  /** A block, or a loop of any form: `open` and `close` are its first and last lines. */
  | { kind: 'nest'; open: string; close: string; body: Statement[]; target: Target; ends?: boolean };

export function line(code: Code): Statement {
  return { kind: 'line', code: around('', code, ';') };
}

/** A statement after which nothing runs. */
export function lastLine(code: Code): Statement {
  return { kind: 'line', code: around('', code, ';'), ends: true };
}

export function not({ text, opposite }: Test): Test {
  return { text: opposite, opposite: text };
}

/** Whether control cannot run off the end. */
export function ends(statements: Statement[]): boolean {
  const last = statements.at(-1);
  switch (last?.kind) {
    case undefined:
      return false;
    case 'jump':
      return true;
    case 'if':
      return ends(last.yes) && ends(last.no);
    case 'switch':
      return last.cases.every(({ body }) => ends(body));
    default:
      return last!.ends === true;
  }
}

function size(statements: Statement[]): number {
  const inside = (statement: Statement): Statement[][] => {
    if (statement.kind === 'if') return [statement.yes, statement.no];
    if (statement.kind === 'switch') return statement.cases.map(({ body }) => body);
    return statement.kind === 'nest' ? [statement.body] : [];
  };
  return statements.flatMap(inside).reduce((total, body) => total + size(body), statements.length);
}

/** A branch that ends becomes a guard, with the other branch after it. */
export function ifElse(test: Test, yes: Statement[], no: Statement[], readsConstant = false): Statement[] {
  const guard = (when: Test, body: Statement[], rest: Statement[]): Statement[] => [
    { kind: 'if', test: when, yes: body, no: [], readsConstant },
    ...rest,
  ];
  // If both branches end, they keep the diagram's order, unless the second is much shorter.
  const isNoGuard = ends(no) && (ends(yes) ? size(no) * 2 < size(yes) : no[0]?.kind !== 'if');
  if (yes.length === 0 && no.length === 0) return test.text.includes('await ') ? guard(test, [], []) : [];
  if (yes.length === 0 || isNoGuard) return guard(not(test), no, yes);
  return ends(yes) ? guard(test, yes, no) : [{ kind: 'if', test, yes, no, readsConstant }];
}

/** A loop whose only or first test is at its head or foot is written as `while` or `do`. */
export function loop(target: Target, body: Statement[], isLeft: boolean): Statement {
  const exitTest = (statement: Statement | undefined): Test | undefined => {
    if (statement?.kind !== 'if' || statement.no.length > 0 || statement.readsConstant) return undefined;
    const [only] = statement.yes;
    return only?.kind === 'jump' && only.verb === 'break' && only.target === target ? statement.test : undefined;
  };
  const [atHead, atFoot] = [exitTest(body[0]), exitTest(body.at(-1))];
  if (atHead) return { kind: 'nest', open: `while (${atHead.opposite}) {`, close: '}', body: body.slice(1), target };
  if (atFoot && !target.isContinued) {
    return { kind: 'nest', open: 'do {', close: `} while (${atFoot.opposite});`, body: body.slice(0, -1), target };
  }
  return { kind: 'nest', open: 'while (true) {', close: '}', body, target, ends: !isLeft };
}

export function print(statements: Statement[], indent: string, out: string[] = []): string[] {
  const inner = `${indent}  `;
  for (const statement of statements) {
    switch (statement.kind) {
      case 'line':
        for (const text of linesOf(statement.code, indent)) out.push(text);
        break;
      case 'jump':
        out.push(`${indent}${statement.verb}${statement.labelled ? ` ${statement.target.label}` : ''};`);
        break;
      case 'if':
        printIf(statement, indent, out);
        break;
      case 'switch':
        out.push(...linesOf(around('switch (', statement.subject, ') {'), indent));
        for (const { value, body } of statement.cases) {
          const declares = body.some((part) => part.kind === 'line' && flat(part.code).startsWith('const '));
          out.push(`${inner}${value === undefined ? 'default' : `case ${value}`}:${declares ? ' {' : ''}`);
          print(ends(body) ? body : [...body, line('break')], `${inner}  `, out);
          if (declares) out.push(`${inner}}`);
        }
        out.push(`${indent}}`);
        break;
      case 'nest':
        out.push(indent + (statement.target.label ? `${statement.target.label}: ` : '') + statement.open);
        print(statement.body, inner, out);
        out.push(indent + statement.close);
    }
  }
  return out;
}

function printIf(first: Statement & { kind: 'if' }, indent: string, out: string[]): void {
  const inner = `${indent}  `;
  if (first.no.length === 0 && first.yes.length === 1 && ends(first.yes)) {
    const [only, ...more] = print(first.yes, '');
    const short = `${indent}if (${first.test.text}) ${only}`;
    if (more.length === 0 && short.length <= 120) return void out.push(short);
  }
  let before = indent;
  for (let current = first; ;) {
    out.push(`${before}if (${current.test.text}) {`);
    print(current.yes, inner, out);
    const [next, ...more] = current.no;
    if (next?.kind === 'if' && more.length === 0) {
      before = `${indent}} else `;
      current = next;
      continue;
    }
    if (next) out.push(`${indent}} else {`);
    print(current.no, inner, out);
    return void out.push(`${indent}}`);
  }
}
