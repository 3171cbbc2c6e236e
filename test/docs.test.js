import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSchema, parse, validate } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));
const names = ['README.md', ...readdirSync(join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`)];
const pages = names
  .filter((name) => name.endsWith('.md'))
  .map((name) => [name, readFileSync(join(root, name), 'utf8')]);

test('every link between pages leads to a file, and the README reaches every page', () => {
  const targets = (name, text) =>
    [...text.replaceAll(/```[^]*?```|`.*?`/g, '').matchAll(/(?:\]\(|src=")(?!https?:|#)([^)"#]+)/g)].map(([, to]) =>
      join(dirname(name), to),
    );
  expect(pages.flatMap(([name, text]) => targets(name, text)).filter((to) => !existsSync(join(root, to)))).toEqual([]);
  const listed = targets(...pages[0]);
  expect(
    pages
      .slice(1)
      .map(([name]) => name)
      .filter((name) => !listed.includes(name)),
  ).toEqual([]);
});

test('every link to a section leads to a heading', () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const sections = pages.flatMap(([name, text]) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) => `${join(name)}#${anchor(heading)}`),
  );
  const links = pages.flatMap(([name, text]) =>
    [...text.matchAll(/\]\(([\w./-]*)#([^)]+)\)/g)].map(
      ([, page, section]) => `${page ? join(dirname(name), page) : join(name)}#${section}`,
    ),
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !sections.includes(link))).toEqual([]);
});

test('every GraphQL sample fits the schema', () => {
  const schema = buildSchema(readFileSync(join(root, 'schema.graphql'), 'utf8'));
  const samples = pages.flatMap(([name, text]) =>
    [...text.matchAll(/^ *```graphql\n([^]*?)^ *```/gm)].map(([, code]) => [name, parse(code)]),
  );
  const faultsOf = ([name, document]) => validate(schema, document).map(({ message }) => `${name}: ${message}`);
  expect(samples.length).toBeGreaterThan(0);
  expect(samples.flatMap(faultsOf)).toEqual([]);
});

test('every TypeScript sample passes the type checker', async () => {
  // Inside the package, where `waybill/...` resolves to its own exports.
  mkdirSync(join(root, '.scratch'), { recursive: true });
  const folder = mkdtempSync(join(root, '.scratch', 'samples-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const samples = pages.flatMap(([name, text]) =>
    [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code], at) => [
      `${name.replace(/\W/g, '-')}-${at + 1}.ts`,
      code,
    ]),
  );
  for (const [file, code] of samples) writeFileSync(join(folder, file), `${code}\nexport {};\n`);
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const report = await new Promise((resolve) =>
    execFile(process.execPath, [tsc, '--project', folder], (error, output) =>
      resolve(error ? output || error.message : ''),
    ),
  );
  expect(samples.length).toBeGreaterThan(0);
  expect(report).toBe('');
});
