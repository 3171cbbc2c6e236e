#!/usr/bin/env node
import { Command } from 'commander';
import { startEngine } from './engine/compiled-engine.js';
import { parsePort } from './flags/values.js';
import { closeOnSignal, exitWithError } from './process/shutdown.js';

/** Temporal's test server has these from the start, and tests count on them. */
const searchAttributes = {
  CustomStringField: 'Text',
  CustomTextField: 'Text',
  CustomKeywordField: 'Keyword',
  CustomIntField: 'Int',
  CustomDoubleField: 'Double',
  CustomBoolField: 'Bool',
  CustomDatetimeField: 'Datetime',
} as const;

await new Command('waybill-test-server')
  .description(
    "Serve Temporal's API in memory, with a clock that skips time, as Temporal's SDKs start their test server.",
  )
  .argument('<port>', 'the gRPC port', parsePort)
  .option('--enable-time-skipping', 'start with the clock unlocked')
  .action(async (port: number, flags: { enableTimeSkipping?: boolean }) => {
    const engine = await startEngine({ port, timeSkipping: true, searchAttributes });
    closeOnSignal(() => engine.close());
    if (flags.enableTimeSkipping) await engine.call('unlockTimeSkipping', {});
  })
  .parseAsync()
  .catch(exitWithError);
