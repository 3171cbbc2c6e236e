// `npm run example NAME`
import { existsSync, readdirSync } from 'node:fs';
import { DefaultLogger, Runtime } from '@temporalio/worker';

const mainOf = (name: string): URL => new URL(`${name}/main.ts`, import.meta.url);
const names = readdirSync(new URL('.', import.meta.url)).filter((name) => existsSync(mainOf(name)));
const [name = ''] = process.argv.slice(2);
if (!names.includes(name)) {
  console.error(`Name an example: ${names.join(', ')}.`);
  process.exit(1);
}

// The examples fail on purpose in places, and the worker's warnings about that would bury what they print.
Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });
await import(mainOf(name).href);
