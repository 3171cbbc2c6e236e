import { z } from 'zod';
import { DEFAULT_PAGE_SIZE, idInput, jsonInput, listInput, MAX_PAGE_SIZE } from '../../../database/index.js';
import { nameInput, startRegistered } from '../../../events/index.js';
import {
  cancelWorkflow,
  countRuns,
  DATA_ID_ATTRIBUTES,
  findRun,
  listRuns,
  quoted,
  type Run,
  RUN_STATUSES,
  signalWorkflow,
} from '../../../temporal/index.js';
import { namespaceOf } from '../../services.js';
import { builder } from '../builder.js';
import type { Context } from '../context.js';
import { action, query } from '../operations.js';
import { enumType } from '../zod-types.js';

const runStatus = z.enum(RUN_STATUSES).meta({ title: 'WorkflowStatus' });
const args = listInput(jsonInput, 100).nullish().describe('The arguments, in order.');

const ExecutionType = builder.objectRef<Run>('WorkflowExecution').implement({
  fields: (t) => ({
    workflowId: t.exposeID('workflowId'),
    runId: t.exposeID('runId'),
    name: t.exposeString('name'),
    taskQueue: t.exposeString('taskQueue'),
    status: t.expose('status', { type: enumType(runStatus) }),
    dataId: t.exposeID('dataId', { nullable: true }),
    startedAt: t.expose('startedAt', { type: 'DateTime' }),
    closedAt: t.expose('closedAt', { type: 'DateTime', nullable: true }),
  }),
});

const ExecutionPage = builder
  .objectRef<{ runs: Run[]; cursor: string | null; count(): Promise<number> }>('WorkflowExecutionPage')
  .implement({
    fields: (t) => ({
      nodes: t.expose('runs', { type: [ExecutionType] }),
      nextCursor: t.exposeString('cursor', { nullable: true, description: 'The `after` of the next page.' }),
      totalCount: t.int({ resolve: (page) => page.count() }),
    }),
  });

const StartResult = builder.objectRef<{ workflowId: string; runId: string }>('StartWorkflowResult').implement({
  fields: (t) => ({ workflowId: t.exposeID('workflowId'), runId: t.exposeID('runId') }),
});

const WorkflowResult = builder.objectRef<{ workflowId: string }>('WorkflowResult').implement({
  fields: (t) => ({ workflowId: t.exposeID('workflowId') }),
});

const namespace = (context: Context) => namespaceOf(context.services, context.caller);

/** As the query language spells it. */
function statusName(status: string): string {
  const name = status.toLowerCase().replace(/(?:^|_)(.)/g, (_match, letter: string) => letter.toUpperCase());
  return name === 'Cancelled' ? 'Canceled' : name;
}

query('workflowExecution', {
  access: 'reader',
  description: "The workflow's latest run.",
  args: { workflowId: idInput },
  type: ExecutionType,
  nullable: true,
  resolve: async (context, { workflowId }) => findRun(await namespace(context), workflowId),
});

query('workflowExecutions', {
  access: 'reader',
  description: 'Open runs, then closed ones, newest first. On a Temporal cluster the list is a moment behind.',
  args: {
    name: nameInput.nullish(),
    status: runStatus.nullish(),
    dataId: idInput.nullish(),
    query: z.string().max(10_000).nullish().describe("A further condition, in Temporal's visibility query language."),
    first: z.int().min(1).max(MAX_PAGE_SIZE).nullish(),
    after: z.string().max(10_000).nullish(),
  },
  type: ExecutionPage,
  async resolve(context, { name, status, dataId, query: condition, first, after }) {
    const conditions = [
      name && `WorkflowType = ${quoted(name)}`,
      status && `ExecutionStatus = ${quoted(statusName(status))}`,
      dataId && `(${DATA_ID_ATTRIBUTES.map((attribute) => `${attribute} = ${quoted(dataId)}`).join(' OR ')})`,
      condition?.trim() && `(${condition})`,
    ];
    const text = conditions.filter(Boolean).join(' AND ');
    const own = await namespace(context);
    const page = await listRuns(own, text, { size: first ?? DEFAULT_PAGE_SIZE, cursor: after });
    return { ...page, count: () => countRuns(own, text) };
  },
});

const startWorkflowInput = z
  .object({
    name: nameInput.describe('A registered workflow.'),
    args,
    dataId: nameInput.meta({ title: 'ID' }).nullish().describe('Short for the search attribute `waybill_data_id`.'),
    searchAttributes: jsonInput.pipe(z.record(z.string(), z.unknown(), 'must be an object')).nullish(),
  })
  .meta({ title: 'StartWorkflowInput' });

action('startWorkflow', {
  access: 'writer',
  description: 'Starts `<name>_<data id>`, with a new UUID where there is no data id. CONFLICT when that is running.',
  args: { input: startWorkflowInput },
  type: StartResult,
  run: async (context, { input }, request) =>
    startRegistered(context, await namespace(context), request, { ...input, args: input.args ?? [] }),
});

const signalWorkflowInput = z
  .object({
    workflowId: idInput,
    signal: nameInput.refine((name) => name !== 'userDataInput', 'a step is answered with the mutation userDataInput'),
    args,
  })
  .meta({ title: 'SignalWorkflowInput' });

action('signalWorkflow', {
  access: 'writer',
  description: 'NOT_FOUND when the workflow is not running.',
  args: { input: signalWorkflowInput },
  type: WorkflowResult,
  async run(context, { input }, request) {
    await signalWorkflow(await namespace(context), request, { ...input, args: input.args ?? [] });
    return { workflowId: input.workflowId };
  },
});

action('cancelWorkflow', {
  access: 'writer',
  description: 'Asks the workflow to stop. It may clean up first.',
  args: { workflowId: idInput, reason: z.string().max(1000).nullish() },
  type: WorkflowResult,
  async run(context, { workflowId, reason }, request) {
    await cancelWorkflow(await namespace(context), request, workflowId, reason ?? undefined);
    return { workflowId };
  },
});
