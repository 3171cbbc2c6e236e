import { ChevronLeft } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { href, setParameters, useParameters } from '../router.js';

/** The list that a page was opened from. */
export interface Back {
  path: string;
  parameters?: Record<string, string>;
  title: string;
}

interface PageProps {
  title: string;
  about?: ComponentChildren;
  badge?: ComponentChildren;
  back?: Back;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, about, badge, back, actions, children }: PageProps): VNode {
  useEffect(() => {
    document.title = `${title} · Waybill`;
  }, [title]);
  return (
    <div class="stack">
      <div class="page-head">
        <div class="grow">
          {back && (
            <a class="back" href={href(back.path, back.parameters)}>
              <ChevronLeft />
              {back.title}
            </a>
          )}
          <div class="row">
            <h1>{title}</h1>
            {badge}
          </div>
          {about && <p>{about}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

export function Card(props: { title?: string; actions?: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <section class="card">
      {props.title && (
        <div class="card-head">
          <h2>{props.title}</h2>
          {props.actions}
        </div>
      )}
      {props.children}
    </section>
  );
}

/** Named values. One that is null, false or empty is left out. */
export function Facts({ facts }: { facts: Record<string, ComponentChildren> }): VNode {
  const given = Object.entries(facts).filter(([, value]) => value || value === 0);
  return (
    <dl class="facts">
      {given.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export interface Tab {
  title: string;
  count?: number | undefined;
  content: ComponentChildren;
}

export function Tabs({ tabs }: { tabs: Tab[] }): VNode {
  const { tab: title } = useParameters();
  const chosen = tabs.find((tab) => tab.title === title) ?? tabs[0];
  const moveWithArrows = (event: KeyboardEvent): void => {
    const current = event.target as Element;
    const next = { ArrowLeft: current.previousElementSibling, ArrowRight: current.nextElementSibling }[event.key];
    if (next instanceof HTMLElement) next.focus();
  };
  return (
    <Card>
      <div class="tabs" role="tablist" onKeyDown={moveWithArrows}>
        {tabs.map((tab) => (
          <button
            key={tab.title}
            role="tab"
            aria-selected={tab === chosen}
            onClick={() => setParameters({ tab: tab.title })}
          >
            {tab.title} {Boolean(tab.count) && <span>{tab.count?.toLocaleString('en')}</span>}
          </button>
        ))}
      </div>
      <div key={chosen?.title} role="tabpanel" aria-label={chosen?.title}>
        {chosen?.content}
      </div>
    </Card>
  );
}
