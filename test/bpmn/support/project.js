// A user's project, with Waybill installed, that diagrams are compiled into.
import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger, Runtime } from '@temporalio/worker';
import { compileDiagram, formatFinding, writeCompilation } from '../../../src/bpmn/index.ts';
import { scratchFolder } from '../../support/processes.js';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

const COMPILER_OPTIONS = {
  target: 'es2023',
  module: 'nodenext',
  types: [],
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noFallthroughCasesInSwitch: true,
  noUncheckedIndexedAccess: true,
  verbatimModuleSyntax: true,
};

const logger = new DefaultLogger('ERROR');
Runtime.install({ logger, telemetryOptions: { logging: { filter: { core: 'ERROR', other: 'ERROR' }, forward: {} } } });

export class Project {
  #folder = scratchFolder();
  path = this.#folder.path;

  constructor() {
    this.write('package.json', '{ "type": "module" }');
    this.write('tsconfig.json', JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));
    mkdirSync(join(this.path, 'node_modules'));
    symlinkSync(ROOT, join(this.path, 'node_modules/waybill'));
    symlinkSync(join(ROOT, 'node_modules/@temporalio'), join(this.path, 'node_modules/@temporalio'));
  }

  write(path, text) {
    mkdirSync(dirname(join(this.path, path)), { recursive: true });
    writeFileSync(join(this.path, path), text);
  }

  /** Returns the compilation, with the names of its `activities`. */
  async compile(folder, source, options) {
    const compilation = compileDiagram(source, options);
    if (!compilation.ok) throw new Error(compilation.findings.map((one) => formatFinding(one, folder)).join('\n'));
    await writeCompilation(compilation, join(this.path, folder));
    const { text } = compilation.files.find(({ path }) => path === 'activities.ts');
    return {
      ...compilation,
      activities: [...text.matchAll(/^export async function ([^(]+)/gm)].map(([, name]) => name),
    };
  }

  /** What the TypeScript compiler says, which should be nothing. */
  typeErrors() {
    const args = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--project', '.'];
    return new Promise((resolve) => {
      execFile(process.execPath, args, { cwd: this.path }, (error, output) =>
        resolve(output || (error?.message ?? '')),
      );
    });
  }

  async bundle(folders) {
    this.write('all.ts', folders.map((folder) => `export * from './${folder}/workflows.js';\n`).join(''));
    return await bundleWorkflowCode({ workflowsPath: join(this.path, 'all.ts'), logger });
  }

  remove() {
    this.#folder.remove();
  }
}
