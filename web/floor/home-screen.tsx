import { ArrowRight, ChevronRight, Coffee, CloudOff, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Badge, Empty, Skeleton } from '../shared/parts.js';
import { useStore } from '../shared/store.js';
import { LISTED_OFFERS, type Work } from './api.js';
import { Dock } from './dock.js';
import { language, say } from './language.js';
import { useScanner } from './scanning/use-scanner.js';
import { StartSheet } from './start-sheet.js';
import { type Desk, refuse } from './state.js';
import { open, readError, start, take } from './work.js';

const URGENT_PRIORITY = 2;

export function HomeScreen({ desk: { user, mine, offers, startable = [] } }: { desk: Desk }): VNode {
  const error = useStore(readError);
  const [choosing, setChoosing] = useState<{ code: string | null }>();
  // Listening also keeps a stray scan's Enter from pressing a button.
  useScanner({
    onScan(code) {
      if (startable.length > 1) setChoosing({ code });
      else if (startable[0]) void start(startable[0].name, code);
      else refuse(say('No scan is needed here.'));
    },
  });
  const isEmpty = mine.length + offers.length === 0;
  return (
    <>
      <div class={isEmpty && (user || error) ? 'content centred' : 'content stack'}>
        <h1 class="unseen">{say('My work')}</h1>
        {isEmpty && error && <Empty icon={CloudOff} tone="warn" title={error} />}
        {!user && !error && <Skeleton label={say('Loading')} />}
        {isEmpty && user && !error && (
          <Empty icon={Coffee} title={say('Nothing to do right now')}>
            {say('New work appears here by itself.')}
          </Empty>
        )}
        <WorkList title={say('My work')} list={mine} isMine onChoose={open} />
        <WorkList title={say('Available')} list={offers} onChoose={(work) => void take(work)} />
      </div>
      {choosing && <StartSheet choices={startable} code={choosing.code} onClose={() => setChoosing(undefined)} />}
      <Dock>
        {startable.length > 0 && (
          <button class="button" onClick={() => setChoosing({ code: null })}>
            <Plus />
            {say('Start other work')}
          </button>
        )}
        {offers.length > 0 && (
          <button class="button primary" onClick={() => void take()}>
            {say('Take next')}
            <ArrowRight />
          </button>
        )}
      </Dock>
    </>
  );
}

function WorkList(props: {
  title: string;
  list: Work[];
  isMine?: boolean;
  onChoose: (work: Work) => void;
}): VNode | null {
  const { list, isMine } = props;
  if (list.length === 0) return null;
  return (
    <section class="stack tight">
      <h2 class="list-title">
        {props.title}
        <span>
          {list.length}
          {!isMine && list.length === LISTED_OFFERS && '+'}
        </span>
      </h2>
      {list.map((work) => (
        <button
          key={`${work.workflowId} ${work.key}`}
          class="work"
          data-mine={isMine}
          onClick={() => props.onChoose(work)}
        >
          <span class="grow">
            <strong>{work.title}</strong>
            <span class="row">
              {work.priority <= URGENT_PRIORITY && <Badge tone="warn">{say('Urgent')}</Badge>}
              {work.dueAt && <Due dueAt={new Date(work.dueAt)} />}
            </span>
          </span>
          <ChevronRight />
        </button>
      ))}
    </section>
  );
}

function Due({ dueAt }: { dueAt: Date }): VNode {
  if (dueAt.getTime() < Date.now()) return <Badge tone="bad">{say('Overdue')}</Badge>;
  const isToday = dueAt.toDateString() === new Date().toDateString();
  const time = dueAt.toLocaleString(language.value === 'de' ? 'de' : 'en-GB', {
    timeStyle: 'short',
    dateStyle: isToday ? undefined : 'medium',
  });
  return <Badge tone="neutral">{say('Due {time}', { time })}</Badge>;
}
