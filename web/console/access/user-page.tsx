import type { VNode } from 'preact';
import { query } from '../../shared/graphql.js';
import { DeleteAction, EntityPage } from '../entity-page.js';
import { change } from '../graphql.js';
import { useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { Tags } from '../ui/format.js';
import { Card, Page } from '../ui/layout.js';
import { IssueToken, Tokens } from './tokens.js';
import { USER, UserFields, userInput } from './users-page.js';

const BACK = { path: 'users', title: 'Users and tokens' };
const BACK_TO_DEVICES = { ...BACK, parameters: { tab: 'Devices' } };

export function UserPage(): VNode {
  const { id = '' } = useParameters();
  const update = (submission: Submission): Promise<string> =>
    change('updateUser', { input: { id, ...userInput(submission) } }, submission.requestId).then(
      () => 'The user was changed.',
    );
  return (
    <EntityPage of={query('user', { id }, USER)} back={BACK}>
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
              <DeleteAction mutation="deleteUser" id={id} name={user.name} back={BACK}>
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
            <Tokens where={{ userId: { eq: id } }} />
          </Card>
        </Page>
      )}
    </EntityPage>
  );
}

export function DevicePage(): VNode {
  const { id = '' } = useParameters();
  return (
    <EntityPage of={query('device', { id }, { id: true, name: true })} back={BACK_TO_DEVICES}>
      {(device) => (
        <Page
          title={device.name}
          about="Give the device a token once. After that, a badge signs its owner in on it."
          back={BACK_TO_DEVICES}
          actions={
            <DeleteAction mutation="deleteDevice" id={id} name={device.name} back={BACK_TO_DEVICES}>
              Its token stops working, and whoever uses it is signed out.
            </DeleteAction>
          }
        >
          <Card title="Tokens and sessions" actions={<IssueToken kind="DEVICE" owner={device} />}>
            <Tokens where={{ deviceId: { eq: id } }} />
          </Card>
        </Page>
      )}
    </EntityPage>
  );
}
