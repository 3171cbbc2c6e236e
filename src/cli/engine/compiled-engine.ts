// The engine for the commands that run it alone. Compiling it is a quarter of their start-up, so the build keeps V8's
// bytecode. On another version of Node there is none, and the engine is compiled as usual.
import { createRequire } from 'node:module';
import type * as vm from 'node:vm';
import type * as engine from '../../engine/index.js';

const BUNDLE = new URL('../../engine/bundle.cjs', import.meta.url);
export const BYTECODE = new URL(`../../engine/bundle-${process.version}-${process.arch}.bytecode`, import.meta.url);

// An import of one of Node's modules also loads every part of it that `require` leaves for later.
const require = createRequire(BUNDLE);
const { existsSync, readFileSync } = require('node:fs') as typeof import('node:fs');
const { Script } = require('node:vm') as typeof vm;

export function compileEngine(cachedData?: Buffer): vm.Script {
  const source = `(function (exports, require) { ${readFileSync(BUNDLE, 'utf8')}\n})`;
  return new Script(source, { filename: 'waybill/dist/engine/bundle.cjs', cachedData });
}

export function startEngine(options: engine.EngineOptions): Promise<engine.Engine> {
  const script = compileEngine(existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined);
  const exports = {} as typeof engine;
  (script.runInThisContext() as (exports: object, require: NodeJS.Require) => void)(exports, require);
  return exports.startEngine(options);
}
