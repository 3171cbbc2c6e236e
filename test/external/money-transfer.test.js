import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Client, Connection } from '@temporalio/client';
import { test } from 'vitest';
import { eventually, freePort, scratchFolder, startProcess, WAYBILL } from '../support/processes.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/money-transfer', import.meta.url));

const PROGRAMS = [
  { language: 'typescript', build: ['npx', 'tsc'], run: ['node', 'dist/main.js'] },
  { language: 'go', build: ['go', 'build', '-buildvcs=false'], run: ['./money-transfer'] },
  { language: 'python', build: ['python3', '-m', 'compileall', '-q', '.'], run: ['python3', 'main.py'] },
  {
    language: 'java',
    build: ['mvn', '--quiet', '--batch-mode', 'compile'],
    run: ['java', '-XX:TieredStopAtLevel=1', '-cp', 'target/classes:target/dependency/*', 'transfer.Main'],
  },
];

test.concurrent.for(PROGRAMS)(
  'the money transfer in $language survives refusals, a crash of the engine and a bug',
  // A first build downloads and compiles the SDK.
  { timeout: 900_000 },
  async ({ language, build, run }, { expect, onTestFinished }) => {
    const cwd = join(EXAMPLE, language);
    await promisify(execFile)(build[0], build.slice(1), { cwd });

    const data = scratchFolder();
    const processes = [];
    const start = ([command, ...args], env) => {
      processes.push(startProcess(command, args, { cwd, env: { ...process.env, ...env } }));
      return processes.at(-1);
    };
    const port = await freePort();
    const connection = Connection.lazy({ address: `127.0.0.1:${port}` });
    onTestFinished(async () => {
      await connection.close();
      await Promise.all(processes.map((child) => child.kill()));
      data.remove();
    });
    const startEngine = async () => {
      const flags = ['--port', String(port), '--db-filename', join(data.path, 'engine.db')];
      const started = start(['node', WAYBILL, 'server', 'start-dev', ...flags]);
      await eventually(() => connection.workflowService.describeNamespace({ namespace: 'default' }));
      return started;
    };
    const engine = await startEngine();
    const bank = start(['node', join(EXAMPLE, 'bank.js')], { PORT: '0' });
    const BANK_URL = await eventually(() => /(http:\S+)\n/.exec(bank.output())?.[1]);
    const balances = async () => await (await fetch(`${BANK_URL}/balances`)).json();
    const program = (args, env) =>
      start([...run, ...args], { TEMPORAL_ADDRESS: `127.0.0.1:${port}`, BANK_URL, ...env });
    const send = async (...args) => {
      const sender = program(['send', ...args]);
      return `exit ${await sender.exited}: ${sender.output()}`;
    };

    const buggyWorker = program(['worker'], { DEPOSIT_BUG: '1' });
    const impatientSender = program(['send', 'rent', 'alice', 'bob', '25000']);
    const rent = new Client({ connection }).workflow.getHandle('transfer-rent');
    const stuckDeposit = async () => {
      const [activity] = (await rent.describe()).raw.pendingActivities;
      return activity.lastFailure.message === 'deposit has a bug' && activity;
    };
    const { attempt } = await eventually(stuckDeposit, { timeoutMs: 180_000, everyMs: 250 });
    expect(await balances()).toEqual({ alice: 75_000, bob: 0 });

    await engine.kill();
    await Promise.all([buggyWorker.kill(), impatientSender.kill()]);
    await startEngine();
    expect((await eventually(stuckDeposit)).attempt).toBeGreaterThanOrEqual(attempt);

    program(['worker']);
    expect(await rent.result()).toBe('Transfer complete (W1, D2)');
    expect(await balances()).toEqual({ alice: 75_000, bob: 25_000 });

    const [tip, car, gift] = await Promise.all([
      send('tip', 'alice', 'bob', '100'),
      send('car', 'alice', 'bob', '9000000'),
      send('gift', 'alice', 'nobody', '500'),
    ]);
    expect(tip).toMatch(/^exit 0: .*Transfer complete/s);
    expect(car).toMatch(/^exit 1: .*Transfer failed: alice has too little money\./s);
    expect(gift).toMatch(/^exit 1: .*Transfer failed: There is no account nobody\. The money was returned\./s);
    expect(await balances()).toEqual({ alice: 74_900, bob: 25_100 });
  },
);
