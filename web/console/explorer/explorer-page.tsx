import { Braces, Play } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fetchReply } from '../../shared/graphql.js';
import { Empty, Field, Notice } from '../../shared/parts.js';
import { messageOf } from '../../shared/request.js';
import { Store, useStore } from '../../shared/store.js';
import { formatDuration } from '../ui/format.js';
import { Json } from '../ui/json.js';
import { Card, Page } from '../ui/layout.js';
import { Loaded, useLoad } from '../ui/load.js';
import { Reference } from './reference.js';
import { exampleOf, readSchema } from './schema.js';
import './explorer.css';

/** Outlasts a visit to another page. It is not saved, since it may hold a secret. */
const editor = new Store({ query: 'query {\n  me {\n    name\n    roles\n  }\n}', variables: '' });

export function ExplorerPage(): VNode {
  const schema = useLoad(readSchema, []);
  const text = useStore(editor);
  const [outcome, setOutcome] = useState<{ isBusy?: boolean; reply?: unknown; tookMs?: number; error?: string }>({});

  const run = async (): Promise<void> => {
    if (outcome.isBusy) return;
    const startMs = performance.now();
    setOutcome({ isBusy: true });
    try {
      const variables = JSON.parse(editor.value.variables.trim() || '{}') as object;
      const reply = await fetchReply({ query: editor.value.query, variables });
      setOutcome({ reply, tookMs: performance.now() - startMs });
    } catch (error) {
      setOutcome({ error: `${error instanceof SyntaxError ? 'The variables are not JSON: ' : ''}${messageOf(error)}` });
    }
  };
  const input = (name: keyof typeof text, rows: number): VNode => (
    <textarea
      class="code-input"
      rows={rows}
      spellcheck={false}
      wrap="off"
      value={text[name]}
      onInput={(event) => editor.set({ ...editor.value, [name]: event.currentTarget.value })}
      onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && void run()}
    />
  );
  const runButton = (
    <button class="button primary" title="Ctrl+Enter" disabled={outcome.isBusy} onClick={() => void run()}>
      <Play />
      Run
    </button>
  );
  return (
    <Page title="GraphQL explorer" about="Calls the API with your token. A mutation changes real data.">
      <div class="explorer">
        <Card>
          <Loaded from={schema}>
            {(types) => (
              <Reference schema={types} onChoose={(kind, field) => editor.set(exampleOf(types, kind, field))} />
            )}
          </Loaded>
        </Card>
        <Card title="Request" actions={runButton}>
          <div class="card-body stack">
            <Field label="Operation">{input('query', 20)}</Field>
            <Field label="Variables">{input('variables', 7)}</Field>
          </div>
        </Card>
        <Card
          title="Response"
          actions={outcome.tookMs !== undefined && <span class="muted">{formatDuration(outcome.tookMs)}</span>}
        >
          {outcome.error && <Notice tone="bad">{outcome.error}</Notice>}
          {outcome.reply !== undefined && (
            <div class="card-body">
              <Json value={outcome.reply} />
            </div>
          )}
          {outcome.reply === undefined && !outcome.error && (
            <Empty icon={Braces} title={outcome.isBusy ? 'Running' : 'Nothing has been run'}>
              Choose an operation on the left to start from an example.
            </Empty>
          )}
        </Card>
      </div>
    </Page>
  );
}
