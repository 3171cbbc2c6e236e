import { Histogram } from 'prom-client';
import { idInput } from '../../../database/index.js';
import { answerStep, openStep, userDataInput, type Verdict, workKeyInput, workToShow } from '../../../work/index.js';
import { namespaceOf } from '../../services.js';
import { builder } from '../builder.js';
import { action, query } from '../operations.js';
import { inCallersLanguage, StepType } from './types.js';

const answerSeconds = new Histogram({
  name: 'waybill_answer_seconds',
  help: 'The time from an answer to the next step.',
  labelNames: ['result'],
});

const StepResult = builder.objectRef<Verdict>('StepResult').implement({
  fields: (t) => ({
    accepted: t.exposeBoolean('accepted', {
      description: 'False for a wrong scan or an invalid answer: `errors` says why, and `next` is the same step.',
    }),
    errors: t.stringList({
      resolve: ({ errors }, _args, context) => errors.map((text) => inCallersLanguage(text, context)),
    }),
    next: t.expose('next', { type: StepType, nullable: true }),
    finished: t.exposeBoolean('finished', { description: "True when this person's work on the workflow is over." }),
  }),
});

query('currentStep', {
  access: 'signedIn',
  description: 'The open step; null when the workflow is not waiting for a person.',
  args: { workflowId: idInput, key: workKeyInput.nullish().describe("Default: the caller's own work, or the first.") },
  type: StepType,
  nullable: true,
  async resolve(context, { workflowId, key }) {
    const work = await workToShow(context, workflowId, key);
    return work ? await openStep(await namespaceOf(context.services, context.caller), workflowId, work.key) : null;
  },
});

action('userDataInput', {
  access: 'signedIn',
  description:
    'Answers the open step and returns the next one. Repeating an accepted answer returns its first result and changes ' +
    'nothing; a different answer to a step that is over is STALE_STEP.',
  args: { input: userDataInput },
  type: StepResult,
  async run({ services, caller }, { input }, { keyHash }) {
    const stopTimer = answerSeconds.startTimer();
    let result = 'error';
    try {
      const namespace = await namespaceOf(services, caller);
      const verdict = await answerStep({ database: services.database, namespace, caller }, input, keyHash);
      result = verdict.accepted ? 'accepted' : 'refused';
      return verdict;
    } finally {
      stopTimer({ result });
    }
  },
});
