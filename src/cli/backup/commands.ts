import { Command } from 'commander';
import { urlOption } from '../shared/running-system.js';
import { dataSetting } from '../start/command.js';

export function backupCommand(): Command {
  return new Command('backup')
    .description("Copy a running system's engine and warehouse, as they are at one instant.")
    .argument('<folder>', 'a new or empty folder')
    .addOption(urlOption())
    .action(async (folder: string, options) => (await import('./backup.js')).runBackup(folder, options));
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('Put a backup into a data folder that is not in use.')
    .argument('<folder>', 'the backup')
    .addOption(dataSetting())
    .option('--replace', 'move the data that is there into a subfolder')
    .action(async (folder: string, options) => (await import('./restore.js')).runRestore(folder, options));
}
