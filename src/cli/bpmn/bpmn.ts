import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import {
  type Compilation,
  compileDiagram,
  findDrift,
  formatFinding,
  type WorkflowChange,
  writeCompilation,
} from '../../bpmn/index.js';
import { MAX_FILE_BYTES } from '../../bpmn/limits.js';
import { counted } from '../shared/counted.js';
import { fileError } from '../shared/file-errors.js';

interface CommonFlags {
  strict?: boolean;
  allowDeadlock?: boolean;
}

export type CheckFlags = CommonFlags & { json?: boolean };
export type CompileFlags = CommonFlags & { out: string; check?: boolean };

const MAX_REASONS_SHOWN = 10;

const HOW_TO_VERSION = `A run that has come to a changed element gets stuck under the new code, until the old code is back.
Either wait until no run is open, or keep a worker with the old code until its runs have ended: start each version
with \`waybill worker --deployment NAME --build-id ID\`, and make the new one current.`;

async function compileFile(file: string, { allowDeadlock }: CommonFlags): Promise<Compilation> {
  // One byte more than the limit is enough to refuse the file.
  const bytes = await buffer(createReadStream(file, { end: MAX_FILE_BYTES })).catch((cause: unknown) => {
    throw fileError('read', file, cause);
  });
  return compileDiagram(bytes, { allowDeadlock });
}

/** Throws if the findings are more than the flags allow. */
function judge(file: string, { findings, ok }: Compilation, { strict }: CommonFlags): string {
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const summary = `${file} has ${counted(errors, 'error')} and ${counted(findings.length - errors, 'warning')}.`;
  if (!ok || (strict && findings.length > 0)) throw new Error(summary);
  return summary;
}

export async function check(file: string, flags: CheckFlags): Promise<void> {
  const compilation = await compileFile(file, flags);
  const { ok, workflows, findings } = compilation;
  if (flags.json) await print(JSON.stringify({ ok, workflows, findings }, null, 2));
  else for (const finding of findings) await print(formatFinding(finding, file));
  const summary = judge(file, compilation, flags);
  if (!flags.json) await print(`${summary} It compiles to ${workflows.join(', ')}.`);
}

export async function compile(file: string, flags: CompileFlags): Promise<void> {
  const compilation = await compileFile(file, flags);
  for (const finding of compilation.findings) await print(formatFinding(finding, file), process.stderr);
  judge(file, compilation, flags);

  const { stale, unwritten, changes } = await (flags.check ? findDrift : writeCompilation)(compilation, flags.out);
  for (const path of stale) await print(`${flags.check ? 'Out of date:' : 'Wrote'} ${join(flags.out, path)}`);
  for (const missing of unwritten) await print(`To be written by hand, in ${join(flags.out, missing)}`);
  for (const change of changes) await print(verdict(change));
  if (changes.some(({ safe }) => !safe)) await print(HOW_TO_VERSION);
  if (stale.length + unwritten.length === 0) await print(`${flags.out} is up to date with ${file}.`);
  else if (flags.check) {
    throw new Error(`${flags.out} has drifted from ${file}.${stale.length > 0 ? ' Compile it without --check.' : ''}`);
  }
}

function verdict({ workflow, safe, reasons }: WorkflowChange): string {
  if (safe) return `${workflow}: runs in flight are safe.`;
  const more = reasons.length > MAX_REASONS_SHOWN ? [`and ${reasons.length - MAX_REASONS_SHOWN} more`] : [];
  return [`${workflow}: runs in flight are NOT safe.`, ...reasons.slice(0, MAX_REASONS_SHOWN), ...more].join('\n  ');
}

/** A failure exits at once, which would cut off what a pipe has not taken yet. */
function print(text: string, stream: NodeJS.WriteStream = process.stdout): Promise<void> {
  return new Promise((resolve) => stream.write(`${text}\n`, () => resolve()));
}
