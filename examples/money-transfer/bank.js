// A pretend bank that all four programs call. It keeps its accounts in memory.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const balancesCents = new Map([
  ['alice', 100_000],
  ['bob', 0],
]);
/** By idempotency key. An activity can run twice, so a repeated request gets its first answer and moves nothing. */
const confirmations = new Map();

function move(sign, { account, amountCents, key }) {
  if (confirmations.has(key)) return [200, { confirmation: confirmations.get(key) }];
  if (!key || !Number.isSafeInteger(amountCents) || amountCents <= 0) {
    return [422, { type: 'InvalidRequest', message: 'A request needs a key and a positive whole amountCents.' }];
  }
  if (!balancesCents.has(account)) return [422, { type: 'InvalidAccount', message: `There is no account ${account}.` }];
  const balanceCents = balancesCents.get(account) + sign * amountCents;
  if (balanceCents < 0) return [422, { type: 'InsufficientFunds', message: `${account} has too little money.` }];
  balancesCents.set(account, balanceCents);
  confirmations.set(key, `${sign < 0 ? 'W' : 'D'}${confirmations.size + 1}`);
  console.log(`${key}: ${account} now has ${balanceCents} cents`);
  return [200, { confirmation: confirmations.get(key) }];
}

async function answer(request) {
  const route = `${request.method} ${request.url}`;
  if (route === 'GET /balances') return [200, Object.fromEntries(balancesCents)];
  if (route === 'POST /withdraw') return move(-1, await json(request));
  if (route === 'POST /deposit') return move(1, await json(request));
  return [404, { message: `The bank has no ${route}.` }];
}

const server = createServer((request, response) => {
  void answer(request)
    .catch((error) => [400, { message: error.message }])
    .then(([status, body]) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body)),
    );
});
server.listen(Number(process.env.PORT ?? 8099), '127.0.0.1', () => {
  console.log(`The bank is at http://127.0.0.1:${server.address().port}`);
});
