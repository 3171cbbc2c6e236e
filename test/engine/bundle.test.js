// The built engine has its own copy of Temporal's protocol, and its own bytecode.
import { readFileSync } from 'node:fs';
import official from '@temporalio/proto';
import fc from 'fast-check';
import Long from 'long';
import { expect, test } from 'vitest';
import { protocolDefinitions } from '../../scripts/protocol-definitions.js';
import { lazyProtocol } from '../../src/engine/protocol/lazy-protocol.js';
import { startProcess } from '../support/processes.js';

const MAX_DEPTH = 3;
const SCALARS = {
  string: fc.constantFrom('', 'text', 'ünï'),
  bytes: fc.constantFrom(Buffer.alloc(0), Buffer.from([0, 255])),
  bool: fc.boolean(),
  float: fc.constantFrom(0, 1.5),
  double: fc.constantFrom(0, -0.1),
};

const at = (tree, fullName) => fullName.split('.').reduce((parent, name) => parent[name], tree);

function anyValue(field, depth) {
  const { resolvedType: type } = field.resolve();
  if (type?.fieldsArray) return anyMessage(type, depth + 1);
  // Also a member that a later protocol might add.
  if (type) return fc.constantFrom(...Object.values(type.values), 999);
  return SCALARS[field.type] ?? (field.long ? fc.constantFrom(Long.ZERO, Long.MAX_VALUE) : fc.nat(300));
}

function anyMessage(type, depth) {
  const fields = type.fieldsArray.filter((field) => depth < MAX_DEPTH || !field.resolve().resolvedType?.fieldsArray);
  const anyField = (field) => {
    const value = anyValue(field, depth);
    if (field.map) return value.map((entry) => ({ 1: entry }));
    return field.repeated ? fc.array(value, { maxLength: 2 }) : value;
  };
  return fc.record(Object.fromEntries(fields.map((field) => [field.name, anyField(field)])), { requiredKeys: [] });
}

test('every type is written and read as @temporalio/proto does it', () => {
  const definitions = protocolDefinitions();
  const lazy = lazyProtocol(definitions);
  const names = Object.keys(definitions).filter((name) => at(official, name).fieldsArray);
  expect(names.length).toBeGreaterThan(500);
  for (const name of names) {
    const [theirs, ours] = [at(official, name), at(lazy, name)];
    expect(ours.fullName).toBe(theirs.fullName);
    for (const message of fc.sample(anyMessage(theirs, 1), { seed: 1, numRuns: 4 })) {
      const bytes = Buffer.from(theirs.encode(message).finish());
      expect(Buffer.from(ours.encode(message).finish()).equals(bytes), name).toBe(true);
      const read = (type) =>
        JSON.stringify([type.decode(bytes), type.toObject(type.decode(bytes), { defaults: true })]);
      expect(read(ours), name).toBe(read(theirs));
    }
  }
});

test('whatever the engine names in the protocol is there', () => {
  const lazy = lazyProtocol(protocolDefinitions());
  const bundle = readFileSync(new URL('../../dist/engine/bundle.cjs', import.meta.url), 'utf8');
  // The engine's code begins with its short names for the packages. Before it are protobufjs and the definitions.
  const shortName = /^var ([\w$]+) = \w+\.((?:temporal|grpc|google)\.[\w.]+);$/gm;
  const code = bundle.slice(bundle.search(shortName));
  const packages = new Map([...code.matchAll(shortName)].map(([, name, path]) => [name, path]));
  // A name that follows a quote is text, such as the kind of a Nexus failure.
  const paths = [...code.matchAll(/(?<![\w.$"'])([\w$]+)((?:\.[A-Z]\w*)+)/g)]
    .filter(([, name]) => packages.has(name))
    .map(([, name, rest]) => packages.get(name) + rest);
  expect(paths).toContain('temporal.api.history.v1.History');
  expect(paths.filter((path) => at(lazy, path) === undefined)).toEqual([]);
});

test('enums have the same members', () => {
  const { v1 } = lazyProtocol(protocolDefinitions()).temporal.api.enums;
  expect(Object.keys(v1)).toContain('EventType');
  for (const [name, members] of Object.entries(v1)) expect(members).toEqual(official.temporal.api.enums.v1[name]);
});

test('Node takes the bytecode that the build stored', async () => {
  const loader = new URL('../../dist/cli/engine/compiled-engine.js', import.meta.url);
  const program = `import { readFileSync } from 'node:fs';
    import { BYTECODE, compileEngine } from '${loader.href}';
    console.log(JSON.stringify({ rejected: compileEngine(readFileSync(BYTECODE)).cachedDataRejected }));`;
  const child = startProcess(process.execPath, ['--input-type=module', '--eval', program]);
  await child.exited;
  expect(child.output()).toContain('{"rejected":false}');
});

test('the bundle names the licences of what it holds', () => {
  const licences = readFileSync(new URL('../../dist/engine/bundle-licenses.md', import.meta.url), 'utf8');
  expect(licences).toMatch(/## long[^]*## protobufjs/);
});
