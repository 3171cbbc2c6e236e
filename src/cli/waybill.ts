#!/usr/bin/env node
import { Command } from 'commander';
import { backupCommand, restoreCommand } from './backup/commands.js';
import { copyCommand } from './copy-command.js';
import { exportCommand, importCommand } from './import-command.js';
import { bpmnCommand } from './bpmn-command.js';
import { initCommand, workerCommand } from './project/commands.js';
import { serverCommand } from './server-command.js';
import { exitWithError } from './shutdown.js';
import { startCommand } from './start/command.js';

// A command's file only declares its flags; its action imports the rest, so that each command starts quickly.
const program = new Command('waybill').description('Durable workflows for people and systems.');
program.addCommand(startCommand());
program.addCommand(serverCommand());
program.addCommand(initCommand());
program.addCommand(workerCommand());
program.addCommand(backupCommand()).addCommand(restoreCommand());
program.addCommand(copyCommand());
program.addCommand(importCommand()).addCommand(exportCommand());
program.addCommand(bpmnCommand());

await program.parseAsync().catch(exitWithError);
