import { z } from 'zod';
import {
  devices,
  FailureLimit,
  type IssuedToken,
  issueToken,
  revokeToken,
  signInWithBadge,
  type Token,
  tokenKind,
  tokens,
  users,
} from '../../../access/index.js';
import { getEntity, idInput, textInput, timeInput } from '../../../database/index.js';
import { builder } from '../builder.js';
import { listQuery } from '../connections.js';
import { mutation } from '../operations.js';
import { resultType } from '../results.js';
import { enumType } from '../zod-types.js';

const TokenType = builder.objectRef<Token>('Token').implement({
  description: 'What is known of a token or a badge. The secret itself is not stored.',
  fields: (t) => ({
    id: t.exposeID('id'),
    kind: t.expose('kind', { type: enumType(tokenKind) }),
    name: t.exposeString('name', { nullable: true }),
    userId: t.exposeID('userId', { nullable: true }),
    deviceId: t.exposeID('deviceId', { nullable: true }),
    createdAt: t.expose('createdAt', { type: 'DateTime' }),
    createdBy: t.exposeID('createdBy'),
    expiresAt: t.expose('expiresAt', { type: 'DateTime', nullable: true }),
    revokedAt: t.expose('revokedAt', { type: 'DateTime', nullable: true }),
  }),
});

const TokenResult = resultType<IssuedToken>('TokenResult', { token: 'String', details: TokenType });
const RevocationResult = resultType<{ details: Token }>('RevocationResult', { details: TokenType });

listQuery('tokens', tokens, TokenType, { access: 'admin' });

const options = { name: textInput(200).nullish(), expiresAt: timeInput.nullish() };
const userTokenInput = z.object({ userId: idInput, ...options }).meta({ title: 'CreateTokenInput' });

for (const [name, kind, description] of [
  ['createToken', 'API', "A token with the user's roles. It is shown this once."],
  ['createWorkerToken', 'WORKER', "A token with the user's roles, which may also name the person whose work it books."],
  ['createBadge', 'BADGE', 'A code to print, which signs the user in on a registered device and nowhere else.'],
] as const) {
  mutation(name, {
    access: 'admin',
    description,
    args: { input: userTokenInput },
    type: TokenResult,
    returnsSecret: true,
    async change(change, { input }) {
      await getEntity(change, users, input.userId);
      return await issueToken(change, { ...input, kind });
    },
  });
}

mutation('createDeviceToken', {
  access: 'admin',
  description: 'A token with no roles, with which a device can call `signInWithBadge`.',
  args: { input: z.object({ deviceId: idInput, ...options }).meta({ title: 'CreateDeviceTokenInput' }) },
  type: TokenResult,
  returnsSecret: true,
  async change(change, { input }) {
    await getEntity(change, devices, input.deviceId);
    return await issueToken(change, { ...input, kind: 'DEVICE' });
  },
});

const failedBadges = new FailureLimit();

mutation('signInWithBadge', {
  access: 'signedIn',
  description: "Called with a device's token. Starts a session for the badge's owner, and ends the device's last one.",
  args: { badge: textInput(200) },
  type: TokenResult,
  returnsSecret: true,
  change: (change, { badge }, { caller }) => signInWithBadge(change, caller, badge, failedBadges),
});

mutation('revokeToken', {
  access: 'admin',
  args: { id: idInput },
  type: RevocationResult,
  change: async (change, { id }) => ({ details: await revokeToken(change, id) }),
});

mutation('signOut', {
  access: 'signedIn',
  description: "Ends the caller's token if it is a session, and says whether it was. Other kinds stay valid.",
  type: 'Boolean',
  async change(change, _args, { caller }) {
    if (caller.tokenKind === 'SESSION') await revokeToken(change, caller.tokenId);
    return caller.tokenKind === 'SESSION';
  },
});
