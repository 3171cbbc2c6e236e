import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { cleanEnvironment } from '../support/waybill-process.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const lines = (text) => text.split(/\r?\n/).filter(Boolean);
let present;

beforeAll(async () => {
  const script = path('../../scripts/promised.js');
  present = lines((await promisify(execFile)(process.execPath, [script], { env: cleanEnvironment() })).stdout);
});

test('no export, member, command, flag or variable that was promised is gone', () => {
  const promised = lines(readFileSync(path('names.txt'), 'utf8'));
  expect(promised).toContain('waybill start --demo');
  expect(promised.filter((name) => !present.includes(name))).toEqual([]);
});

test("every export is in its entry's section of docs/reference/exports.md", () => {
  const sections = readFileSync(path('../../docs/reference/exports.md'), 'utf8').split(/^## /m);
  const exported = present.filter((line) => /^waybill\/\S+ \w+$/.test(line)).map((line) => line.split(' '));
  const isDocumented = ([entry, name]) =>
    sections.some((section) => lines(section)[0] === entry && section.includes(`\`${name}\``));
  expect(exported).toContainEqual(['waybill/durable', 'startRunner']);
  expect(exported.filter((one) => !isDocumented(one))).toEqual([]);
});
