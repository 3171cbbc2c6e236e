import { Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_WORKERS, LIMITS, type Scenario, SCENARIOS } from '../../load/model.js';
import { parseScale, type Scale } from '../project/commands.js';
import { type SystemOptions, urlOption } from '../shared/running-system.js';

export interface LoadFlags extends SystemOptions {
  rate: number;
  count: number;
  durationSeconds?: number;
  failurePercent: number;
  scale: Scale;
  killEverySeconds?: number;
}

function limited(flags: string, description: string): Option {
  const option = new Option(flags);
  const [lowest, highest] = LIMITS[option.attributeName() as keyof typeof LIMITS];
  option.description = `${description}, ${lowest} to ${highest}`;
  return option.argParser((text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${lowest} to ${highest}.`);
  });
}

function scenarioCommand(scenario: Scenario): Command {
  const { about, rate, count, failurePercent } = SCENARIOS[scenario];
  const { minWorkers: min, maxWorkers: max } = DEFAULT_WORKERS;
  const most = LIMITS.maxWorkers[1];
  return new Command(scenario)
    .description(about)
    .addOption(limited('--rate <orders>', 'orders a second').default(rate))
    .addOption(limited('--count <orders>', 'orders in all').default(count))
    .addOption(limited('--duration-seconds <seconds>', 'in place of a count').conflicts('count'))
    .addOption(limited('--failure-percent <share>', 'payments that fail').default(failurePercent))
    .addOption(
      new Option('--scale <min:max>', `worker processes, 1 to ${most}`)
        .argParser((text) => parseScale(text, most))
        .default({ min, max }, `${min}:${max}`),
    )
    .addOption(limited('--kill-every-seconds <seconds>', 'SIGKILL one of those processes this often'))
    .addOption(urlOption())
    .action(async (flags: LoadFlags) => (await import('./load.js')).runScenario(scenario, flags));
}

export function loadCommand(): Command {
  const command = new Command('load')
    .description('Run simulated orders on workers that scale and die, and check that none is lost or doubled.')
    .addHelpText('after', "\nWAYBILL_TOKEN must be that of an administrator of the system's first tenant.");
  for (const scenario of Object.keys(SCENARIOS) as Scenario[]) command.addCommand(scenarioCommand(scenario));
  command
    .command('watch')
    .description('Follow the newest scenario to its tally.')
    .addOption(urlOption())
    .action(async (options: SystemOptions) => (await import('./load.js')).watchScenario(options));
  command
    .command('stop')
    .description('Place no more orders, and follow the open ones to the tally.')
    .addOption(urlOption())
    .action(async (options: SystemOptions) => (await import('./load.js')).stopScenario(options));
  return command;
}
