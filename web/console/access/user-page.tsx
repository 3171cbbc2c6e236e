import type { VNode } from 'preact';
import { DeleteAction, EntityPage } from '../entity-page.js';
import { change } from '../graphql.js';
import { useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { Tags } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { IssueToken, Tokens } from './tokens.js';
import { USER, type User, UserFields, userInput } from './users-page.js';

const BACK = { path: 'users', title: 'Users and tokens' };
const BACK_TO_DEVICES = { ...BACK, parameters: { tab: 'Devices' } };

export function UserPage(): VNode {
  const { id = '' } = useParameters();
  const update = (submission: Submission): Promise<string> =>
    change('updateUser', { input: ['UpdateUserInput!', { id, ...userInput(submission) }] }, submission.requestId).then(
      () => 'The user was changed.',
    );
  return (
    <EntityPage<User> field="user" args={{ id: ['ID!', id] }} selection={USER} back={BACK}>
      {(user) => (
        <Page
          title={user.name}
          about={user.email}
          back={BACK}
          badge={<Tags tags={user.roles} />}
          actions={
            <>
              <Action label="Edit" title={`Edit ${user.name}`} confirm="Save" act={update}>
                <UserFields user={user} />
              </Action>
              <DeleteAction type="User" id={id} name={user.name} back={BACK}>
                Their tokens and badges stop working. What they did stays on record.
              </DeleteAction>
            </>
          }
        >
          <Card
            title="Tokens and badges"
            actions={
              <>
                <IssueToken kind="BADGE" owner={user} />
                <IssueToken kind="API" owner={user} />
              </>
            }
          >
            <Tokens of={{ userId: id }} />
          </Card>
        </Page>
      )}
    </EntityPage>
  );
}

export function DevicePage(): VNode {
  const { id = '' } = useParameters();
  return (
    <EntityPage<{ id: string; name: string }>
      field="device"
      args={{ id: ['ID!', id] }}
      selection="id name"
      back={BACK_TO_DEVICES}
    >
      {(device) => (
        <Page
          title={device.name}
          about="Give the device a token once. After that, a badge signs its owner in on it."
          back={BACK_TO_DEVICES}
          actions={
            <DeleteAction type="Device" id={id} name={device.name} back={BACK_TO_DEVICES}>
              Its token stops working, and whoever uses it is signed out.
            </DeleteAction>
          }
        >
          <Card title="Tokens and sessions" actions={<IssueToken kind="DEVICE" owner={device} />}>
            <Tokens of={{ deviceId: id }} />
          </Card>
        </Page>
      )}
    </EntityPage>
  );
}
