#!/usr/bin/env node
import { Command } from 'commander';

// A command's file only declares its flags; its action imports the rest, so that each command starts quickly.
const program = new Command('waybill').description('Durable workflows for people and systems.');

try {
  await program.parseAsync();
} catch (error) {
  console.error(`waybill: ${error instanceof Error ? error.message : String(error)}`);
  process.exit(1);
}
