import { SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { type Operation, send } from '../shared/graphql.js';
import { Empty } from '../shared/parts.js';
import { toWords } from '../shared/words.js';
import { change, type MutationById } from './graphql.js';
import { href, navigate } from './router.js';
import { Action, type Submission } from './ui/actions.js';
import { type Back, Card, Page } from './ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from './ui/load.js';

interface Props<Entity> {
  of: Operation<'query', Entity | null>;
  back: Back;
  children: (entity: Entity) => VNode;
}

/** Loads one entity, keeps it current, and lets `children` draw its page. It draws the loading and missing states itself. */
export function EntityPage<Entity>({ of, back, children }: Props<Entity>): VNode {
  const entity = useLoad(() => send(of), [of.name, of.args], LIVE_MS);
  if (entity.data)
    return (
      <div class="stack">
        <Loaded from={entity}>{(data) => data && children(data)}</Loaded>
      </div>
    );
  return (
    <Page title={toWords(of.name)} back={back}>
      <Card>
        <Loaded from={entity}>
          {() => <Empty icon={SearchX} title={`There is no such ${toWords(of.name).toLowerCase()}`} />}
        </Loaded>
      </Card>
    </Page>
  );
}

export function DeleteAction(props: {
  mutation: MutationById;
  id: string;
  name: string;
  back: Back;
  children: string;
}): VNode {
  const remove = async ({ requestId }: Submission): Promise<string> => {
    await change(props.mutation, { id: props.id }, requestId);
    navigate(href(props.back.path, props.back.parameters));
    return `${props.name} was deleted.`;
  };
  return (
    <Action label="Delete" title={`Delete ${props.name}?`} danger act={remove}>
      <p>{props.children}</p>
    </Action>
  );
}
