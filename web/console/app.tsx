import { Compass } from 'lucide-preact';
import type { VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import type { SessionView } from '../../src/api/console/views.js';
import { Empty, Notice } from '../shared/parts.js';
import { codeOf, messageOf, RequestError } from '../shared/request.js';
import { settings } from '../shared/settings.js';
import { useStore } from '../shared/store.js';
import { token } from '../shared/token.js';
import { get, namespace, Session } from './api.js';
import { pages } from './pages.js';
import { usePath } from './router.js';
import { Sidebar } from './sidebar.js';
import { SignIn } from './sign-in.js';
import { Page } from './ui/layout.js';
import { Loaded, useLoad } from './ui/load.js';
import { Toasts } from './ui/toasts.js';

const SESSION_CHECK_MS = 30_000;

export function App(): VNode {
  const bearer = useStore(token);
  const chosenNamespace = useStore(namespace);
  const path = usePath();
  const session = useLoad(loadSession, [bearer, chosenNamespace], SESSION_CHECK_MS);
  const code = codeOf(session.error);
  if (code === 'UNAUTHENTICATED' || code === 'FORBIDDEN') {
    return <SignIn refusal={bearer || settings.engineOnly ? messageOf(session.error) : undefined} />;
  }
  if (!session.data) {
    return (
      <main class="entrance">
        <Loaded from={session}>{() => null}</Loaded>
      </main>
    );
  }
  return (
    <Session.Provider value={session.data}>
      <div class="shell">
        <Sidebar path={path} />
        <main>
          <CurrentPage key={path} path={path} />
        </main>
      </div>
      <Toasts />
    </Session.Provider>
  );
}

async function loadSession(): Promise<SessionView> {
  if (!settings.engineOnly && !token.value) throw new RequestError('UNAUTHENTICATED', 'Sign in.');
  const session = await get('session', {});
  // The saved choice may be from another server that had this address.
  const [first] = session.namespaces;
  if (first && !session.namespaces.includes(session.namespace)) namespace.set(first);
  return session;
}

function CurrentPage({ path }: { path: string }): VNode {
  const [error] = useErrorBoundary((caught) => console.error(caught)) as [unknown, unknown];
  const page = pages.find((candidate) => candidate.path === path);
  if (error) {
    return (
      <Page title="This page could not be drawn">
        <Notice tone="bad">{messageOf(error)}</Notice>
      </Page>
    );
  }
  if (page) return <page.component />;
  return (
    <Page title="Not found">
      <Empty icon={Compass} title="There is no such page">
        Choose one from the menu.
      </Empty>
    </Page>
  );
}
