import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { eventually, freePort, scratchFolder, startProcess } from './processes.js';

const DEBIAN_VERSIONS = '/usr/lib/postgresql';

/** PostgreSQL will not run as root, so root runs it as the account that Debian's package made for it. */
function serverAccount() {
  if (process.getuid() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
  return { uid, gid };
}

export async function runStatement(url, statement) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  await client.connect();
  try {
    return await client.query(statement);
  } finally {
    await client.end();
  }
}

/** Makes an empty database on the server and returns its URL. */
export async function createDatabase(serverUrl) {
  const name = `test_${randomBytes(8).toString('hex')}`;
  await runStatement(serverUrl, `create database ${name}`);
  return new URL(name, serverUrl).href;
}

function postgresProgram(name) {
  return join(DEBIAN_VERSIONS, String(Math.max(...readdirSync(DEBIAN_VERSIONS).map(Number))), 'bin', name);
}

/** The database as plain SQL, without the lines that only psql reads. */
export function dumpOf(url, ...flags) {
  const dump = execFileSync(postgresProgram('pg_dump'), ['--inserts', '--no-owner', ...flags, url], {
    maxBuffer: 2 ** 28,
  });
  return String(dump).replaceAll(/^\\(un)?restrict .*$/gm, '');
}

/** A throw-away PostgreSQL on loopback. For test/external only. */
export async function startPostgres({ fsync = 'off' } = {}) {
  const folder = scratchFolder();
  const account = serverAccount();
  if (account.uid) chownSync(folder.path, account.uid, account.gid);
  const options = { ...account, cwd: folder.path };
  const settings = '--username waybill --auth trust --encoding UTF8 --locale C.UTF-8 --no-sync'.split(' ');
  execFileSync(postgresProgram('initdb'), ['--pgdata', folder.path, ...settings], options);

  const port = await freePort();
  const url = `postgres://waybill@127.0.0.1:${port}/postgres`;
  let server;

  async function start() {
    // A killed server loses nothing without fsync; only a killed machine would.
    const flags = ['-D', folder.path, '-h', '127.0.0.1', '-p', String(port), '-k', '', '-c', `fsync=${fsync}`];
    server = startProcess(postgresProgram('postgres'), flags, options);
    await eventually(() => runStatement(url, 'select 1')).catch((cause) => {
      throw new Error(`PostgreSQL did not start: ${server.output()}`, { cause });
    });
  }

  // SIGQUIT ends the server and its backends at once, with no checkpoint: the next start is a crash recovery.
  const kill = () => server.kill('SIGQUIT');

  await start();
  return {
    start,
    kill,
    url,
    createDatabase: () => createDatabase(url),
    async close() {
      await kill();
      folder.remove();
    },
  };
}
