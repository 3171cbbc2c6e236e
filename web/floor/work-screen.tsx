import { Hourglass, TriangleAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { Empty } from '../shared/parts.js';
import { messageOf } from '../shared/request.js';
import { answer } from './answers.js';
import type { Answer, Step, Work } from './api.js';
import { Dock } from './dock.js';
import { say } from './language.js';
import { isFacts } from './step/draft.js';
import { StepView } from './step/step-view.js';

export function WorkScreen({ work, unsettled }: { work: Work; unsettled: Answer | undefined }): VNode {
  const { step } = work;
  if (!step) {
    return (
      <>
        <div class="content centred">
          <Empty icon={Hourglass} tone="info" title={say('Waiting for the next step')}>
            {say('It appears here by itself.')}
          </Empty>
        </div>
        <Dock />
      </>
    );
  }
  return (
    <>
      <Progress progress={step.properties?.progress} />
      <GuardedStep key={step.stepId} work={work} step={step} unsettled={unsettled} />
    </>
  );
}

/** A step comes from anyone's workflow. One that cannot be drawn must still let its work be handed back. */
function GuardedStep({ work, step, unsettled }: { work: Work; step: Step; unsettled: Answer | undefined }): VNode {
  const [error] = useErrorBoundary() as [unknown, unknown];
  if (!error) return <StepView step={step} unsettled={unsettled} onAnswer={(data) => answer(work, step, data)} />;
  return (
    <div class="content centred">
      <Empty icon={TriangleAlert} tone="bad" title={say('This step cannot be shown')}>
        {messageOf(error)}
      </Empty>
    </div>
  );
}

function Progress({ progress }: { progress: unknown }): VNode | null {
  if (!isFacts(progress) || typeof progress.done !== 'number' || typeof progress.total !== 'number') return null;
  const label = say('{done} of {total} done', progress);
  return (
    <div class="progress">
      <progress aria-label={label} value={progress.done} max={progress.total || 1} />
      {label}
    </div>
  );
}
