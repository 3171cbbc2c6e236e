import { KeyRound } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Schema, Selected } from '../../shared/graphql.js';
import { Empty, Field } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { change, descending, list, Listing } from '../graphql.js';
import { Action, type Submission } from '../ui/actions.js';
import { Status, Time } from '../ui/format.js';
import { Secret, type SecretKind } from './secret.js';

const DAY_MS = 86_400_000;
const LIFETIMES = { Never: '', 'In a day': '1', 'In 30 days': '30', 'In a year': '365' };
const TOKEN = { id: true, kind: true, name: true, createdAt: true, expiresAt: true, revokedAt: true } as const;

type Token = Selected<Schema.Token, typeof TOKEN>;

export function IssueToken({ kind, owner }: { kind: SecretKind; owner: { id: string; name: string } }): VNode {
  const label = kind === 'BADGE' ? 'New badge' : 'New token';
  const issue = async ({ text, requestId }: Submission): Promise<VNode> => {
    const details = { name: text('name') || undefined, expiresAt: text('expiresAt') || undefined };
    const { token } = await (kind === 'DEVICE'
      ? change('createDeviceToken', { input: { deviceId: owner.id, ...details } }, requestId, { token: true })
      : change(
          kind === 'BADGE' ? 'createBadge' : 'createToken',
          { input: { userId: owner.id, ...details } },
          requestId,
          { token: true },
        ));
    return <Secret kind={kind} owner={owner.name} secret={token} />;
  };
  // Lifetimes count from the start of the hour, so that the form's values do not change each time it is drawn.
  const fromMs = new Date().setMinutes(0, 0, 0);
  return (
    <Action label={label} title={`${label} for ${owner.name}`} confirm="Create" once act={issue}>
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

export function Tokens({ where }: { where: Schema.TokenWhere }): VNode {
  return (
    <Listing
      of={list('tokens', { where, orderBy: descending('createdAt') }, TOKEN)}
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
    change('revokeToken', { id }, requestId).then(() => 'The token was revoked.');
  return (
    <Action label="Revoke" title="Revoke this token?" danger act={revoke}>
      <p>Whatever uses it is signed out at once. This cannot be undone.</p>
    </Action>
  );
}
