#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { exitWithError } from './process/shutdown.js';

// So that each command starts quickly, only its own file is loaded. That declares its flags; its action imports the rest.
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['start', async () => (await import('./start/command.js')).startCommand()],
  ['server', async () => (await import('./engine/command.js')).serverCommand()],
  ['init', async () => (await import('./project/commands.js')).initCommand()],
  ['worker', async () => (await import('./project/commands.js')).workerCommand()],
  ['load', async () => (await import('./load/command.js')).loadCommand()],
  ['backup', async () => (await import('./backup/commands.js')).backupCommand()],
  ['restore', async () => (await import('./backup/commands.js')).restoreCommand()],
  ['copy-to-postgres', async () => (await import('./data/copy-command.js')).copyCommand()],
  ['rebuild-work', async () => (await import('./work/command.js')).rebuildWorkCommand()],
  ['import', async () => (await import('./files/commands.js')).importCommand()],
  ['export', async () => (await import('./files/commands.js')).exportCommand()],
  ['mappings', async () => (await import('./files/commands.js')).mappingsCommand()],
  ['bpmn', async () => (await import('./bpmn/command.js')).bpmnCommand()],
]);

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
const program = new Command('waybill').description('Durable workflows for people and systems.');
// Positional, so that `--version` and `-V` after a command's name are that command's to read.
program.enablePositionalOptions().version(version);
const named = COMMANDS.get(process.argv[2] ?? '');
for (const declare of named ? [named] : COMMANDS.values()) program.addCommand(await declare());

await program.parseAsync().catch(exitWithError);
