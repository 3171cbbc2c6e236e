import { KeyRound } from 'lucide-preact';
import type { VNode } from 'preact';
import { Empty, Field } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { change, listed, Listing } from '../graphql.js';
import { Action, type Submission } from '../ui/actions.js';
import { Status, Time } from '../ui/format.js';
import { Secret, type SecretKind } from './secret.js';

const DAY_MS = 86_400_000;
const LIFETIMES = { Never: '', 'In a day': '1', 'In 30 days': '30', 'In a year': '365' };
const ISSUERS = {
  API: { label: 'New token', mutation: 'createToken', input: 'CreateTokenInput!', owner: 'userId' },
  BADGE: { label: 'New badge', mutation: 'createBadge', input: 'CreateTokenInput!', owner: 'userId' },
  DEVICE: { label: 'New token', mutation: 'createDeviceToken', input: 'CreateDeviceTokenInput!', owner: 'deviceId' },
};

interface Token {
  id: string;
  kind: string;
  name: string | null;
  createdAt: string;
  expiresAt: string | null;
  revokedAt: string | null;
}

export function IssueToken({ kind, owner }: { kind: SecretKind; owner: { id: string; name: string } }): VNode {
  const issuer = ISSUERS[kind];
  const issue = async ({ text, requestId }: Submission): Promise<VNode> => {
    const input = {
      [issuer.owner]: owner.id,
      name: text('name') || undefined,
      expiresAt: text('expiresAt') || undefined,
    };
    const { token } = await change<{ token: string }>(
      issuer.mutation,
      { input: [issuer.input, input] },
      requestId,
      'token',
    );
    return <Secret kind={kind} owner={owner.name} secret={token} />;
  };
  // From the start of the hour, so that the form's values hold still while it is open.
  const fromMs = new Date().setMinutes(0, 0, 0);
  return (
    <Action label={issuer.label} title={`${issuer.label} for ${owner.name}`} confirm="Create" once act={issue}>
      <Field label="Name" hint="What it is for, so that you know which one to revoke.">
        <input name="name" autofocus />
      </Field>
      <Field label="Expires">
        <select name="expiresAt">
          {Object.entries(LIFETIMES).map(([label, days]) => (
            <option key={label} value={days && new Date(fromMs + Number(days) * DAY_MS).toJSON()}>
              {label}
            </option>
          ))}
        </select>
      </Field>
    </Action>
  );
}

export function Tokens({ of }: { of: { userId: string } | { deviceId: string } }): VNode {
  const where = Object.fromEntries(Object.entries(of).map(([name, eq]) => [name, { eq }]));
  return (
    <Listing<Token>
      field="tokens"
      args={listed('Token', { where, order: '-createdAt' })}
      selection="id kind name createdAt expiresAt revokedAt"
      empty={<Empty icon={KeyRound} title="No tokens" />}
      columns={[
        { title: 'Status', cell: (token) => <Status status={statusOf(token)} /> },
        { title: 'Name', cell: ({ name }) => name },
        { title: 'Kind', cell: ({ kind }) => (kind === 'API' ? 'Token' : toWords(kind)) },
        { title: 'Created', cell: ({ createdAt }) => <Time time={createdAt} /> },
        { title: 'Expires', cell: ({ expiresAt }) => <Time time={expiresAt} /> },
        {
          title: 'Actions',
          kind: 'actions',
          cell: (token) => statusOf(token) === 'Active' && <Revoke id={token.id} />,
        },
      ]}
    />
  );
}

function statusOf({ revokedAt, expiresAt }: Token): string {
  return revokedAt ? 'Revoked' : expiresAt && Date.parse(expiresAt) < Date.now() ? 'Expired' : 'Active';
}

function Revoke({ id }: { id: string }): VNode {
  const revoke = ({ requestId }: Submission): Promise<string> =>
    change('revokeToken', { id: ['ID!', id] }, requestId).then(() => 'The token was revoked.');
  return (
    <Action label="Revoke" title="Revoke this token?" danger act={revoke}>
      <p>Whatever uses it is signed out at once. This cannot be undone.</p>
    </Action>
  );
}
