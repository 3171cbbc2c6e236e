import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect, credsAuthenticator, nkeys } from '@nats-io/transport-node';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, scratchFolder } from '../../support/processes.js';
import { startNats } from '../../support/nats.js';
import { startWaybill } from '../../support/waybill-process.js';
import { publish, register } from '../../system/support/calls.js';

const UNLIMITED = { subs: -1, data: -1, payload: -1 };

function jwt(issuer, subject, nats) {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const claims = { iat: 1, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
  const signed = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

function credentialsIn(account) {
  const user = nkeys.createUser();
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`;
  const token = jwt(account, user, { type: 'user', ...UNLIMITED });
  return Buffer.from(`${block('NATS USER JWT', token)}\n${block('USER NKEY SEED', Buffer.from(user.getSeed()))}`);
}

test('--nats-creds signs in to a NATS that has an operator, and wrong credentials are named in the log', async () => {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  const [operator, account, system] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createAccount()];
  const limits = { ...UNLIMITED, conn: -1, mem_storage: -1, disk_storage: -1, streams: -1, consumer: -1 };
  const [config, good, bad] = ['nats.conf', 'good.creds', 'bad.creds'].map((name) => join(folder.path, name));
  writeFileSync(
    config,
    `operator: "${jwt(operator, operator, { type: 'operator' })}"
    system_account: ${system.getPublicKey()}
    resolver: MEMORY
    resolver_preload: {
      ${system.getPublicKey()}: "${jwt(operator, system, { type: 'account' })}"
      ${account.getPublicKey()}: "${jwt(operator, account, { type: 'account', limits })}"
    }`,
  );
  const credentials = credentialsIn(account);
  writeFileSync(good, credentials);
  writeFileSync(bad, credentialsIn(nkeys.createAccount()));
  const nats = await startNats({ config, authenticator: credsAuthenticator(credentials) });
  onTestFinished(() => nats.close());

  const waybill = await startWaybill({ args: ['--no-worker', '--nats-url', nats.url, '--nats-creds', bad] });
  onTestFinished(() => waybill.close());
  await register(waybill.admin, 'Any_Ping');
  const id = await publish(waybill.admin, 'Ping', 'one');
  await eventually(() => /Cannot publish events to NATS: .*Authorization/i.test(waybill.output()));
  await waybill.kill();
  await waybill.start(['--nats-creds', good]);
  const connection = await connect({ servers: nats.url, authenticator: credsAuthenticator(credentials) });
  onTestFinished(() => connection.close());
  const { streams } = await jetstreamManager(connection);
  const message = await eventually(() => streams.getMessage('waybill', { last_by_subj: 'waybill.events.*.Ping' }));
  expect(message.json().id).toBe(id);
});
