import { Command, InvalidArgumentError } from 'commander';
import { parseCount } from '../flags/values.js';
import { setting } from '../flags/setting.js';
import { type TelemetryFlags, telemetrySettings } from '../flags/telemetry.js';

export interface Scale {
  min: number;
  max: number;
}

export interface WorkerFlags extends TelemetryFlags {
  taskQueue?: string;
  temporalAddress?: string;
  namespace?: string;
  register: boolean;
  watch?: boolean;
  deployment?: string;
  buildId?: string;
  scale?: Scale;
  scaleDownAfterMs: number;
  maxActivities: number;
}

const MAX_PROCESSES = 64;

export function parseScale(text: string, most: number): Scale {
  const [min = 0, max = 0] = /^\d+:\d+$/.test(text) ? text.split(':').map(Number) : [];
  if (min >= 1 && min <= max && max <= most) return { min, max };
  throw new InvalidArgumentError(`Write it as MIN:MAX, such as 1:4, from 1 to ${most}.`);
}

export function initCommand(): Command {
  return new Command('init')
    .description('Write a small workflow project.')
    .argument('<folder>', 'a new or empty folder')
    .action(async (folder: string) => (await import('./init.js')).init(folder));
}

export function workerCommand(): Command {
  const command = new Command('worker')
    .description("Run a project's workflows, activities and durable functions.")
    .argument('[folder]', 'the project', '.')
    .addHelpText(
      'after',
      "\nWAYBILL_URL and WAYBILL_TOKEN say where to register. The project's .env file may set them.",
    )
    .action(async (folder: string, flags: WorkerFlags) => (await import('./worker.js')).worker(folder, flags));
  for (const option of [
    setting('--watch', 'reload when the code changes'),
    setting('--task-queue <name>', "the queue to serve (default: the project's name)"),
    setting('--temporal-address <host:port>', 'the engine (default: 127.0.0.1:7233)'),
    setting('--namespace <name>', "the tenant's namespace (default: default)"),
    setting('--no-register', 'use no API, as with `waybill server start-dev`'),
    setting('--deployment <name>', 'with --build-id: keep each run on the version that began it'),
    setting('--build-id <id>', "this code's version in the deployment"),
    setting('--max-activities <count>', 'at one time in each process').argParser(parseCount).default(100),
    setting('--scale <min:max>', 'run as many processes as the backlog needs').argParser((text) =>
      parseScale(text, MAX_PROCESSES),
    ),
    setting('--scale-down-after-ms <ms>', 'time without a backlog for each process that is stopped')
      .argParser(parseCount)
      .default(60_000),
    ...telemetrySettings('info'),
  ]) {
    command.addOption(option);
  }
  return command;
}
