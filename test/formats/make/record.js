// Writes down what a system answers, for later versions to answer alike.
import { getNamedType, isLeafType, isListType, isNonNullType, getNullableType } from 'graphql';
import { schema } from '../../../src/api/graphql/schema.js';
import { History, readCall, readList } from '../site.js';

/** Every plain field, and those of the lists in it, such as an order's lines. */
function selectionOf(type, depth = 0) {
  const fields = Object.values(getNamedType(type).getFields()).filter(
    (field) => !field.args.some((arg) => isNonNullType(arg.type)),
  );
  const texts = fields.flatMap(({ name, type: inner }) => {
    if (isLeafType(getNamedType(inner))) return name;
    return depth === 0 && isListType(getNullableType(inner)) ? `${name} ${selectionOf(inner, 1)}` : [];
  });
  return `{ ${texts.join(' ')} }`;
}

/** Each paged list of the API, with its rows. */
export async function recordLists(admin) {
  const lists = [];
  for (const { name, type, args } of Object.values(schema.getQueryType().getFields())) {
    const { nodes, pageInfo } = getNamedType(type).getFields?.() ?? {};
    if (!pageInfo || args.some((arg) => isNonNullType(arg.type))) continue;
    const deleted = args.some((arg) => arg.name === 'includeDeleted') ? ', includeDeleted: true' : '';
    const query = `query ($after: String) { list: ${name}(first: 20, after: $after${deleted}) {
      nodes ${selectionOf(nodes.type)} pageInfo { hasNextPage endCursor } } }`;
    lists.push({ name, query, rows: await readList(admin, query) });
  }
  return lists;
}

/** `calls`, and those that give each run's description and history, with their answers. */
export async function recordCalls({ client, send }, calls) {
  const histories = [];
  const all = [...calls];
  for await (const { workflowId, runId, type, taskQueue } of client.workflow.list()) {
    const execution = { workflowId, runId };
    // That one sends its item again every few minutes, and so does not keep still.
    if (workflowId !== 'sale-open')
      all.push(['describeWorkflowExecution', { execution }], ['getWorkflowExecutionHistory', { execution }]);
    const { history } = await send('getWorkflowExecutionHistory', { namespace: 'default', execution });
    histories.push({
      workflowId,
      type,
      taskQueue,
      bytes: Buffer.from(History.encode(history).finish()).toString('base64'),
    });
  }
  const answers = [];
  for (const [method, request] of all) answers.push({ method, request, answer: await readCall(send, method, request) });
  return { answers, histories };
}
