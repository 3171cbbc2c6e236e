import { LogOut, Menu, Monitor, Moon, Smartphone, Sun } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { mutation, send } from '../shared/graphql.js';
import { Logo } from '../shared/parts.js';
import { settings } from '../shared/settings.js';
import { useStore } from '../shared/store.js';
import { theme } from '../shared/theme.js';
import { token } from '../shared/token.js';
import { namespace, useSession } from './api.js';
import { pages } from './pages.js';
import { href } from './router.js';

const GROUPS = ['Operations', 'Warehouse', 'Engine', 'Tools'] as const;
const THEMES = [
  ['system', 'System theme', Monitor],
  ['light', 'Light theme', Sun],
  ['dark', 'Dark theme', Moon],
] as const;

export function Sidebar({ path }: { path: string }): VNode {
  const session = useSession();
  const chosenTheme = useStore(theme);
  const [isOpen, setOpen] = useState(false);
  useEffect(() => setOpen(false), [path]);
  return (
    <header class="sidebar" data-open={isOpen}>
      <div class="sidebar-top">
        <Logo />
        <button class="sidebar-icon" aria-label="Menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Menu />
        </button>
      </div>
      {settings.engineOnly && (
        <label class="field">
          <small>Namespace</small>
          <select value={session.namespace} onChange={(event) => namespace.set(event.currentTarget.value)}>
            {session.namespaces.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      )}
      <nav aria-label="Pages">
        {GROUPS.map((group) => (
          <Group key={group} group={group} section={path.split('/')[0] ?? ''} />
        ))}
        {!settings.engineOnly && (
          <a href="/floor" target="_blank">
            <Smartphone />
            Floor app
          </a>
        )}
      </nav>
      <div class="sidebar-foot">
        <span class="grow">{settings.engineOnly ? 'Theme' : session.name}</span>
        {THEMES.map(([name, label, Icon]) => (
          <button
            key={name}
            class="sidebar-icon"
            title={label}
            aria-pressed={name === chosenTheme}
            onClick={() => theme.set(name)}
          >
            <Icon />
          </button>
        ))}
        {!settings.engineOnly && (
          <button class="sidebar-icon" title="Sign out" onClick={signOut}>
            <LogOut />
          </button>
        )}
      </div>
    </header>
  );
}

function Group({ group, section }: { group: string; section: string }): VNode | null {
  const links = pages.flatMap(({ path, menu }) => (menu?.group === group ? [{ path, ...menu }] : []));
  if (links.length === 0) return null;
  return (
    <>
      <small>{group}</small>
      {links.map((link) => (
        <a key={link.path} href={href(link.path)} aria-current={link.path === section ? 'page' : undefined}>
          <link.icon />
          {link.title}
        </a>
      ))}
    </>
  );
}

/** A session ends on the server too. Any other token is only forgotten by this browser. */
function signOut(): void {
  send(mutation('signOut', {}, true)).catch(console.warn);
  token.set(null);
}
