// Runs the tests that need outside programs. A skipped test is a failure. A file that fails runs once more, and is
// named: Temporal, NATS and Chromium have timing of their own, which two busy cores can upset.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';

const MAX_REPEATED_FILES = 3;

function run(files) {
  const path = join(mkdtempSync(join(tmpdir(), 'waybill-ci-')), 'report.json');
  const flags = ['--reporter=default', '--reporter=json', `--outputFile.json=${path}`];
  const { status } = spawnSync('npm', ['run', 'test:external', '--', ...flags, ...files], { stdio: 'inherit' });
  const { testResults } = JSON.parse(readFileSync(path, 'utf8'));
  const isBad = (file) => file.status !== 'passed' || file.assertionResults.some((test) => test.status !== 'passed');
  const failed = [...new Set(testResults.filter(isBad).map(({ name }) => relative('.', name)))];
  return { isGreen: status === 0 && failed.length === 0, failed };
}

const { isGreen, failed } = run([]);
if (!isGreen) {
  console.error(`Failed or skipped: ${failed.join(', ') || 'the run itself'}`);
  if (failed.length === 0 || failed.length > MAX_REPEATED_FILES || !run(failed).isGreen) process.exit(1);
  console.error(`Passed only the second time: ${failed.join(', ')}`);
}
