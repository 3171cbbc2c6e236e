import { Play } from 'lucide-preact';
import type { VNode } from 'preact';
import { DEFAULT_WORKERS, LIMITS, type Scenario, SCENARIOS } from '../../../src/load/model.js';
import { Field } from '../../shared/parts.js';
import { toWords } from '../../shared/words.js';
import { setParameters } from '../router.js';
import { Action, type Submission } from '../ui/actions.js';
import { Card } from '../ui/layout.js';
import { startRun } from './api.js';
import './load.css';

type Setting = keyof typeof LIMITS;

export function titleOf(scenario: Scenario): string {
  return toWords(scenario.replace('-', '_'));
}

export function Scenarios(): VNode {
  return (
    <div class="scenarios">
      {(Object.keys(SCENARIOS) as Scenario[]).map((scenario) => (
        <Card key={scenario} title={titleOf(scenario)} actions={<Start scenario={scenario} />}>
          <p class="card-body muted">{SCENARIOS[scenario].about}</p>
        </Card>
      ))}
    </div>
  );
}

function Start({ scenario }: { scenario: Scenario }): VNode {
  const usual: Partial<Record<Setting, number>> = { ...SCENARIOS[scenario], ...DEFAULT_WORKERS };
  const start = async ({ text }: Submission): Promise<string> => {
    const given = Object.keys(LIMITS).flatMap((name) => (text(name) ? [[name, Number(text(name))]] : []));
    await startRun({ scenario, ...Object.fromEntries(given) });
    setParameters({ id: null });
    return 'The scenario was started.';
  };
  const field = (name: Setting, label: string, hint?: string): VNode => {
    const [min, max] = LIMITS[name];
    return (
      <Field label={label} hint={hint}>
        <input name={name} type="number" min={min} max={max} defaultValue={usual[name]} autofocus={name === 'count'} />
      </Field>
    );
  };
  return (
    <Action label="Start" icon={Play} title={`Start the ${scenario} scenario`} act={start}>
      <div class="fields">
        {field('count', 'Orders')}
        {field('rate', 'Per second')}
        {field('failurePercent', 'Failing, in %')}
      </div>
      <div class="fields">
        {field('minWorkers', 'Fewest workers')}
        {field('maxWorkers', 'Most workers')}
      </div>
      {field(
        'killEverySeconds',
        'Seconds between kills',
        'A worker gets SIGKILL this often. Leave it empty to kill none.',
      )}
    </Action>
  );
}
