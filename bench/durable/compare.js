// Durable functions beside Restate and DBOS: three sequential steps, each synced to disk. See docs/workflows/durable-functions.md.
import { fork, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { median, quantile } from '../figures.js';

const CONCURRENCY = 50;
const PEERS = { restate: 1.5, dbos: 3 };
const PACKAGES = ['@restatedev/restate-server', '@restatedev/restate-sdk', '@dbos-inc/dbos-sdk'];

const { values: flags } = parseArgs({
  options: {
    peers: { type: 'string', default: '' },
    systems: { type: 'string', default: 'in-process,grpc,restate,dbos' },
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '4' },
  },
});
const names = flags.systems.split(',');
const peers = resolve(flags.peers);
const hasPeers = names.some((name) => name in PEERS);

if (hasPeers && !PACKAGES.every((name) => existsSync(join(peers, 'node_modules', name)))) {
  console.error(
    `Give --peers a folder outside this one, after: SCARF_ANALYTICS=false npm install ${PACKAGES.join(' ')}`,
  );
  process.exit(1);
}

// Restate looks for updates whenever it starts, so all of this runs where there is no network but loopback.
const interfaces = readFileSync('/proc/self/net/dev', 'utf8').match(/\S+(?=:)/g);
if (!process.env.BENCH_IS_ISOLATED) {
  const asUser = process.getuid() === 0 ? [] : ['--map-current-user', '--keep-caps'];
  const script = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...process.argv];
  const env = { ...process.env, BENCH_IS_ISOLATED: '1' };
  const { status, error } = spawnSync('unshare', ['--net', ...asUser, ...script], { stdio: 'inherit', env });
  if (error) throw error;
  process.exit(status ?? 1);
}
if (interfaces.join() !== 'lo') throw new Error(`Expected loopback alone, but found ${interfaces.join(', ')}.`);

async function enter(name) {
  const execArgv = process.env.PROFILE_DIR ? ['--cpu-prof', `--cpu-prof-dir=${process.env.PROFILE_DIR}`] : [];
  const child = fork(new URL('contestant.js', import.meta.url), [name, peers], { execArgv });
  child.on('exit', (code) => code === 0 || process.exit(1));
  await once(child, 'message');
  const measure = async (concurrency, durationMs) => {
    child.send({ concurrency, durationMs });
    return (await once(child, 'message'))[0];
  };
  return { name, child, measure, throughputs: [], costsMs: [], latenciesMs: [] };
}

const durationMs = Number(flags.seconds) * 1000;
const contestants = [];
for (const name of names) contestants.push(await enter(name));
for (const { measure } of contestants) await measure(CONCURRENCY, 2 * durationMs);

// The systems take turns, and each round begins with another, so that a noisy moment favours none of them.
for (let round = 0; round < Number(flags.rounds); round++) {
  for (const index of contestants.keys()) {
    const { measure, throughputs, costsMs, latenciesMs } = contestants[(index + round) % contestants.length];
    const { perSecond, cpuPerRunMs } = await measure(CONCURRENCY, durationMs);
    throughputs.push(perSecond);
    costsMs.push(cpuPerRunMs);
    latenciesMs.push(...(await measure(1, durationMs / 4)).latenciesMs);
  }
}

const versionOf = (name) => JSON.parse(readFileSync(join(peers, 'node_modules', name, 'package.json'), 'utf8')).version;
const versions = hasPeers ? PACKAGES.map((name) => `, ${name} ${versionOf(name)}`).join('') : '';
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}${versions}`);
console.table(
  Object.fromEntries(
    contestants.map(({ name, throughputs, costsMs, latenciesMs }) => [
      name,
      {
        [`runs/s, ${CONCURRENCY} at a time`]: Math.round(median(throughputs)),
        'each round': throughputs.map(Math.round).join(' '),
        'CPU ms a run': Number(median(costsMs).toFixed(2)),
        'alone: median ms': Number(median(latenciesMs).toFixed(2)),
        'p99 ms': Number(quantile(latenciesMs, 0.99).toFixed(2)),
      },
    ]),
  ),
);
for (const ours of contestants.filter(({ name }) => !(name in PEERS))) {
  for (const peer of contestants.filter(({ name }) => name in PEERS)) {
    const ratio = median(ours.throughputs.map((perSecond, round) => perSecond / peer.throughputs[round]));
    const latency = median(ours.latenciesMs) / median(peer.latenciesMs);
    const isMet = ratio >= PEERS[peer.name] && latency <= 1;
    const verdict =
      ours.name === 'in-process' ? ` (target ${PEERS[peer.name]} and 1: ${isMet ? 'met' : 'MISSED'})` : '';
    console.log(`${ours.name} / ${peer.name}: throughput ${ratio.toFixed(2)}, latency ${latency.toFixed(2)}${verdict}`);
  }
}
for (const { child } of contestants) child.disconnect();
