// Runs every project of vitest.config.js once, or the files that the arguments match. A skipped test is a failure.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';

const VITEST = 'node_modules/vitest/vitest.mjs';
const SLOWEST_SHOWN = 25;

/** Files that spend most of their time waiting for a clock. They take turns on a worker of their own. */
const WAITING = [
  'test/durable/engine.test.js',
  'test/durable/in-process.test.js',
  'test/external/durable.test.js',
  'test/external/patterns.test.js',
  'test/patterns/engine.test.js',
];

/** The models of the BPMN interchange suite are not part of the project. */
const MODELS = { folder: resolve('../shared/bpmn'), neededBy: 'test/external/bpmn-models.test.js' };

const scratch = mkdtempSync(join(tmpdir(), 'waybill-ci-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A file is listed once for each project that runs it. */
function listFiles(filters) {
  const listed = execFileSync(process.execPath, [VITEST, 'list', ...filters, '--filesOnly', '--json']);
  return JSON.parse(listed).map(({ file }) => relative('.', file));
}

function faultsOf({ name, status, assertionResults }) {
  const file = relative('.', name);
  const bad = assertionResults.filter((test) => test.status !== 'passed');
  if (bad.length === 0 && status !== 'passed') return [`${status}: ${file}`];
  return bad.map((test) => `${test.status}: ${file} > ${test.fullName}`);
}

async function runLane(lane, files, { flags = [], output = 'inherit' } = {}) {
  if (files.length === 0) return { results: [], faults: [] };
  const report = join(scratch, `${lane}.json`);
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${report}`];
  const paths = new Set(files.map((file) => resolve(file)));
  const args = [VITEST, 'run', ...paths, '--allowOnly=false', ...reporters, ...flags];
  const [code] = await once(spawn(process.execPath, args, { stdio: ['ignore', output, output] }), 'exit');
  const results = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')).testResults : [];
  const faults = results.flatMap(faultsOf);
  if (results.length !== files.length) faults.push(`The ${lane} lane ran ${results.length} of ${files.length} files.`);
  if (code !== 0) faults.push(`The ${lane} lane ended with code ${code}.`);
  return { results, faults };
}

function printSlowest(results) {
  const times = results.map(({ name, startTime, endTime }) => ({ name, seconds: (endTime - startTime) / 1000 }));
  console.log('The slowest files, without their set-up:');
  for (const { name, seconds } of times.sort((a, b) => b.seconds - a.seconds).slice(0, SLOWEST_SHOWN)) {
    console.log(`${seconds.toFixed().padStart(5)} s  ${relative('.', name)}`);
  }
}

if (!process.env.WAYBILL_BPMN_MODELS && existsSync(MODELS.folder)) process.env.WAYBILL_BPMN_MODELS = MODELS.folder;
const listed = listFiles(process.argv.slice(2));
const files = listed.filter((file) => file !== MODELS.neededBy || process.env.WAYBILL_BPMN_MODELS);
const sayWhatIsLeftOut = () => {
  if (files.length === listed.length) return;
  console.log(
    `Left out: ${MODELS.neededBy}. Its models are not in ${MODELS.folder}; WAYBILL_BPMN_MODELS names another folder.`,
  );
};

sayWhatIsLeftOut();
const waitingLog = join(scratch, 'waiting.log');
const lanes = await Promise.all([
  runLane(
    'main',
    files.filter((file) => !WAITING.includes(file)),
  ),
  runLane(
    'waiting',
    files.filter((file) => WAITING.includes(file)),
    { flags: ['--maxWorkers=1'], output: openSync(waitingLog, 'w') },
  ),
]);
console.log(readFileSync(waitingLog, 'utf8'));
printSlowest(lanes.flatMap(({ results }) => results));
sayWhatIsLeftOut();

const faults = files.length === 0 ? ['There is no test file to run.'] : lanes.flatMap((lane) => lane.faults);
console.log(faults.join('\n') || `All ${files.length} test files passed.`);
if (faults.length > 0) process.exitCode = 1;
