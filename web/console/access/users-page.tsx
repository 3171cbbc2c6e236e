import { Plus, Smartphone, Users } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Schema, Selected } from '../../shared/graphql.js';
import { Empty, Field } from '../../shared/parts.js';
import { ascending, change, list, Listing } from '../graphql.js';
import { href, navigate, useParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { SearchBox } from '../ui/filters.js';
import { Tags, Time } from '../ui/format.js';
import { Page, Tabs } from '../ui/layout.js';

export const USER = { id: true, name: true, email: true, roles: true, isService: true, createdAt: true } as const;

type User = Selected<Schema.User, typeof USER>;

export function UsersPage(): VNode {
  const { search, device } = useParameters();
  const users = (
    <>
      <div class="toolbar">
        <SearchBox name="search" label="Search users" />
        <Action label="New user" icon={Plus} look="primary" title="New user" confirm="Create" act={createUser}>
          <UserFields />
        </Action>
      </div>
      <Listing
        of={list('users', { search, orderBy: ascending('name') }, USER)}
        empty={<Empty icon={Users} title="No user matches" />}
        columns={[
          {
            title: 'Name',
            cell: ({ id, name, isService }) => (
              <>
                <a href={href('users/user', { id })}>{name}</a>
                {isService && <small>A program</small>}
              </>
            ),
          },
          { title: 'Roles', cell: ({ roles }) => <Tags tags={roles} /> },
          { title: 'E-mail', cell: ({ email }) => email },
          { title: 'Created', cell: ({ createdAt }) => <Time time={createdAt} /> },
        ]}
      />
    </>
  );
  const devices = (
    <>
      <div class="toolbar">
        <SearchBox name="device" label="Search devices" />
        <Action label="New device" icon={Plus} look="primary" title="New device" confirm="Create" act={createDevice}>
          <Field label="Name">
            <input name="name" required autofocus />
          </Field>
        </Action>
      </div>
      <Listing
        of={list('devices', { search: device, orderBy: ascending('name') }, { id: true, name: true, createdAt: true })}
        empty={
          <Empty icon={Smartphone} title={device ? 'No device matches' : 'No devices'}>
            {!device && 'Register a shared handheld, and people sign in on it with their badges.'}
          </Empty>
        }
        columns={[
          { title: 'Name', cell: ({ id, name }) => <a href={href('users/device', { id })}>{name}</a> },
          { title: 'Created', cell: ({ createdAt }) => <Time time={createdAt} /> },
        ]}
      />
    </>
  );
  return (
    <Page title="Users and tokens" about="Who may sign in, and on which devices.">
      <Tabs
        tabs={[
          { title: 'Users', content: users },
          { title: 'Devices', content: devices },
        ]}
      />
    </Page>
  );
}

export function UserFields({ user }: { user?: User }): VNode {
  return (
    <>
      <Field label="Name">
        <input name="name" defaultValue={user?.name} required autofocus />
      </Field>
      <Field
        label="Roles"
        hint="With commas between. admin, writer and reader give access; any other, such as picker, selects work."
      >
        <input name="roles" defaultValue={user?.roles.join(', ')} />
      </Field>
      <Field label="E-mail" hint="Needed only for sign-in through an identity provider.">
        <input name="email" type="email" defaultValue={user?.email ?? ''} />
      </Field>
    </>
  );
}

export function userInput({ text }: Submission): Pick<Schema.CreateUserInput, 'name' | 'roles' | 'email'> {
  return {
    name: text('name'),
    roles: text('roles')
      .split(/\s*,\s*/)
      .filter(Boolean),
    email: text('email') || null,
  };
}

async function createUser(submission: Submission): Promise<string> {
  const { user } = await change('createUser', { input: userInput(submission) }, submission.requestId, {
    user: { id: true },
  });
  navigate(href('users/user', { id: user.id }));
  return 'The user was created.';
}

async function createDevice({ text, requestId }: Submission): Promise<string> {
  const { device } = await change('createDevice', { input: { name: text('name') } }, requestId, {
    device: { id: true },
  });
  navigate(href('users/device', { id: device.id }));
  return 'The device was created.';
}
