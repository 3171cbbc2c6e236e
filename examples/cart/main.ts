import { EventEmitter, once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { createTransport } from 'nodemailer';
import { SMTPServer } from 'smtp-server';
import { startWorker } from 'waybill/worker';
import { startLocalWaybill } from '../support/local-waybill.js';
import type { Line } from './workflows.js';

// Stands in for the shop's mail server.
const inbox = new EventEmitter();
const smtp = new SMTPServer({
  disabledCommands: ['AUTH', 'STARTTLS'],
  disableReverseLookup: true,
  onData: (message, _session, accept) => void text(message).then((mail) => (accept(), inbox.emit('mail', mail))),
});
await once(smtp.listen(0, '127.0.0.1'), 'listening');
const mailer = createTransport({ host: '127.0.0.1', port: (smtp.server.address() as AddressInfo).port });

export const activities = {
  async sendReminder(to: string, lines: Line[]) {
    const list = lines.map(({ sku, quantity }) => `${quantity} x ${sku}`).join(', ');
    await mailer.sendMail({ from: 'shop@example.com', to, subject: 'Your cart is waiting', text: `You left: ${list}` });
  },
};

const waybill = await startLocalWaybill();
const workflowsPath = fileURLToPath(new URL('workflows.ts', import.meta.url));
const worker = await startWorker({
  address: waybill.address,
  api: waybill.api,
  taskQueue: 'carts',
  workflowsPath,
  activities,
});

async function show(method: string, path: string, body?: unknown): Promise<void> {
  const reply = await waybill.request(method, path, { body }).then((response) => response.text(), String);
  console.log(`${method} ${path} -> ${reply}`);
}

await show('POST', '/rest/workflow/cart?dataId=7', { email: 'shopper@example.com', remindAfterMs: 1000 });
await show('POST', '/rest/update/add/cart_7', { sku: 'TEA', quantity: 0 });
const reminder = once(inbox, 'mail');
await show('POST', '/rest/update/add/cart_7', { sku: 'TEA', quantity: 3 });

const [mail] = (await reminder) as [string];
console.log(`E-mail: ${mail.match(/^(To|Subject|You left):.*/gm)?.join(' | ')}`);

await show('PUT', '/rest/signal/remove/cart_7', { sku: 'TEA' });
await show('POST', '/rest/update/checkout/cart_7');
await show('GET', '/rest/query/lines/cart_7');
await show('GET', '/rest/result/cart_7');

await worker.close();
await waybill.close();
smtp.close();
