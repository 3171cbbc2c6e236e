// Writes schema.graphql and the client's types from the API's code. It refuses a change that would break a caller.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { breakingChanges, CLIENT_FILE, printClientTypes, printSchemaFile, SCHEMA_FILE } from './schema-files.js';

// The client's types may be stale, and with them the code that uses them. The schema does not depend on either.
const root = fileURLToPath(new URL('..', import.meta.url));
execFileSync('npx', ['tsc', '--noCheck', '--declaration', 'false'], { cwd: root, stdio: 'inherit' });
const { schema } = await import('../dist/api/graphql/schema.js');

const mayBreak = process.argv.includes('--allow-breaking') || !existsSync(SCHEMA_FILE);
const breaks = mayBreak ? [] : breakingChanges(readFileSync(SCHEMA_FILE, 'utf8'), schema);
if (breaks.length > 0) {
  console.error(`These changes would break callers:\n${breaks.join('\n')}`);
  console.error('To write them anyway: npm run schema -- --allow-breaking');
  process.exit(1);
}
writeFileSync(SCHEMA_FILE, printSchemaFile(schema));
writeFileSync(CLIENT_FILE, printClientTypes(schema));
