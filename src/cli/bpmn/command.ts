import { Command } from 'commander';
import type { CheckFlags, CompileFlags } from './bpmn.js';

function withCommonFlags(command: Command): Command {
  return command
    .argument('<file>', 'a BPMN 2.0 file')
    .option('--strict', 'fail on warnings too')
    .option('--allow-deadlock', 'only warn of a join that can wait for ever');
}

export function bpmnCommand(): Command {
  const bpmn = new Command('bpmn').description('Check BPMN diagrams and compile them to workflows.');
  withCommonFlags(bpmn.command('check'))
    .description('Report what is unsupported or unreachable, and what can deadlock or duplicate a token.')
    .option('--json', 'print the findings as JSON')
    .action(async (file: string, flags: CheckFlags) => (await import('./bpmn.js')).check(file, flags));
  withCommonFlags(bpmn.command('compile'))
    .description("Write a diagram's TypeScript, and starters for its activities and screens.")
    .requiredOption('--out <dir>', 'the folder for this diagram')
    .option('--check', 'write nothing, and fail if the code is not that of the diagram')
    .action(async (file: string, flags: CompileFlags) => (await import('./bpmn.js')).compile(file, flags));
  return bpmn;
}
