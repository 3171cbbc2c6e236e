import { SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { Empty } from '../shared/parts.js';
import { toWords } from '../shared/words.js';
import { type Arguments, change, read } from './graphql.js';
import { href, navigate } from './router.js';
import { Action, type Submission } from './ui/actions.js';
import { type Back, Card, Page } from './ui/layout.js';
import { LIVE_MS, Loaded, useLoad } from './ui/load.js';

interface Props<Entity> {
  field: string;
  args: Arguments;
  selection: string;
  back: Back;
  children: (entity: Entity) => VNode;
}

/** Loads one entity and keeps it current. `children` draws its page; until then, or if it is gone, this one does. */
export function EntityPage<Entity>({ field, args, selection, back, children }: Props<Entity>): VNode {
  const entity = useLoad(() => read<Entity | null>(field, args, selection), [field, args], LIVE_MS);
  if (entity.data)
    return (
      <div class="stack">
        <Loaded from={entity}>{(data) => data && children(data)}</Loaded>
      </div>
    );
  return (
    <Page title={toWords(field)} back={back}>
      <Card>
        <Loaded from={entity}>
          {() => <Empty icon={SearchX} title={`There is no such ${toWords(field).toLowerCase()}`} />}
        </Loaded>
      </Card>
    </Page>
  );
}

export function DeleteAction(props: { type: string; id: string; name: string; back: Back; children: string }): VNode {
  const remove = async ({ requestId }: Submission): Promise<string> => {
    await change(`delete${props.type}`, { id: ['ID!', props.id] }, requestId);
    navigate(href(props.back.path, props.back.parameters));
    return `${props.name} was deleted.`;
  };
  return (
    <Action label="Delete" title={`Delete ${props.name}?`} danger act={remove}>
      <p>{props.children}</p>
    </Action>
  );
}
