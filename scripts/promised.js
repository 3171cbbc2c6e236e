// Prints each name that users can rely on: exports with their members, commands, flags and variables. With --write it
// adds the new ones to the list that `npm test` guards. It never takes one off.
import { Command } from 'commander';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { API, ModifierFlags, SymbolFlags } from 'typescript/sync';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const LIST = path('test/promised/names.txt');
const { bin, exports } = JSON.parse(readFileSync(path('package.json'), 'utf8'));

/** Leaves out what is private, or inherited from another package. */
function membersOf(symbol, checker) {
  const isOurs = (declaration) =>
    !declaration.path.includes('/node_modules/') &&
    declaration.path.includes('/dist/') &&
    !(declaration.resolve().modifierFlags & ModifierFlags.Private);
  return [
    ...(symbol.flags & SymbolFlags.Type ? [checker.getDeclaredTypeOfSymbol(symbol)] : []),
    ...(symbol.flags & SymbolFlags.Variable ? [checker.getTypeOfSymbol(symbol)] : []),
  ]
    .flatMap((type) => checker.getPropertiesOfType(type))
    .filter(({ name, declarations }) => !name.includes('#') && declarations.some(isOurs))
    .map(({ name }) => name);
}

async function exportedNames() {
  const entries = Object.entries(exports).filter(([, file]) => file.endsWith('.js'));
  const typesOf = (file) => path(file.replace(/\.js$/, '.d.ts'));
  const api = new API({ cwd: path('') });
  const files = entries.map(([, file]) => typesOf(file));
  const program = api.createProgram(files, { types: ['node'], strict: true, skipLibCheck: true });
  const { checker } = program.getProject();
  const names = [];
  for (const [entry, file] of entries) {
    const values = await import(`waybill${entry.slice(1)}`);
    const module = checker.getSymbolAtLocation(program.getSourceFile(typesOf(file)));
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const name = `waybill${entry.slice(1)} ${exported.name}`;
      names.push(name, ...membersOf(symbol, checker).map((member) => `${name}.${member}`));
      if (exported.name in values) names.push(`${name} (value)`);
    }
  }
  api.close();
  return names;
}

function flagsOf(command, before = []) {
  const words = [...before, command.name()];
  const choices = (name, { argChoices = [] }) => argChoices.map((choice) => `${name}=${choice}`);
  const own = [
    ...command.registeredArguments.flatMap((argument) => choices(argument.name(), argument)),
    ...command.options.flatMap((option) => [option.long, option.short, option.envVar, ...choices(option.long, option)]),
  ];
  return [
    words.join(' '),
    ...own.filter(Boolean).map((name) => [...words, name].join(' ')),
    ...command.commands.flatMap((inner) => flagsOf(inner, words)),
  ];
}

async function commandNames() {
  const names = [];
  // Each executable ends by parsing its arguments, at which point its commands are all declared.
  Command.prototype.parseAsync = async function () {
    names.push(...flagsOf(this));
  };
  for (const file of Object.values(bin)) await import(new URL(`../${file}`, import.meta.url));
  return names;
}

const writes = process.argv.includes('--write');
const earlier = writes ? readFileSync(LIST, 'utf8').split('\n').filter(Boolean) : [];
const names = new Set([...earlier, ...(await exportedNames()), ...(await commandNames())]);
const text = `${[...names].toSorted((first, second) => (first < second ? -1 : 1)).join('\n')}\n`;
if (writes) writeFileSync(LIST, text);
else process.stdout.write(text);
