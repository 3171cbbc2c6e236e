import { Command } from 'commander';
import { urlOption } from '../shared/running-system.js';

export function rebuildWorkCommand(): Command {
  return new Command('rebuild-work')
    .description("Ask every open workflow for its work, and make a running system's work list say the same.")
    .addOption(urlOption())
    .action(async (options) => (await import('./rebuild.js')).runRebuild(options));
}
