import { MAX_DATA_ID_LENGTH } from '../../events/index.js';
import { RUN_STATUSES } from '../../temporal/index.js';
import { type Route, ROUTES, START_ROUTE } from './routes.js';
import { RESULT_WAIT_SECONDS } from './workflows.js';

const text = { type: 'string' };
const reference = (kind: string, name: string): object => ({ $ref: `#/components/${kind}/${name}` });

function object(properties: Record<string, object>, required = Object.keys(properties)): object {
  return { type: 'object', properties, required };
}

function json(description: string, schema: object): object {
  return { description, content: { 'application/json': { schema } } };
}

function parameter(name: string, place: 'query' | 'header', description: string, schema: object = text): object {
  return { name, in: place, description, schema };
}

const PATH_PARAMETERS: Record<string, string> = {
  type: 'The name of a registered workflow.',
  name: 'The name of the handler.',
  id: 'The id of the workflow or the callback.',
};

const failure = reference('schemas', 'Failure');
const error = object({ message: text, extensions: object({ code: text, failure }, ['code']) });

const components = {
  securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
  schemas: { Failure: object({ message: text, type: text, cause: failure }, ['message']) },
  parameters: {
    idempotencyKey: parameter('Idempotency-Key', 'header', 'Makes a repeat get the first reply, and do nothing more.'),
    dataId: parameter('dataId', 'query', 'Makes the workflow id `<type>_<dataId>`. A new UUID unless given.', {
      ...text,
      maxLength: MAX_DATA_ID_LENGTH,
    }),
    queryArgument: parameter('argument', 'query', "The parameters, as one object, are the query's argument.", {
      type: 'object',
      additionalProperties: text,
    }),
    waitSeconds: parameter('waitSeconds', 'query', 'How long to wait.', {
      type: 'integer',
      minimum: 0,
      maximum: RESULT_WAIT_SECONDS.max,
      default: RESULT_WAIT_SECONDS.default,
    }),
    topic: parameter('topic', 'query', 'The topics to send. All unless given.', { type: 'array', items: text }),
    lastEventId: parameter('Last-Event-ID', 'header', 'Resumes after the event with this id.'),
  },
  requestBodies: {
    Argument: json('The one argument. Without a body, there is none.', {}),
    Text: { content: { 'text/plain': { schema: text }, 'application/json': { schema: {} } } },
  },
  responses: {
    Started: json('The workflow has been started.', object({ workflowId: text })),
    Received: json('It has been stored.', object({ received: { const: true } })),
    Result: json('What the handler returned.', object({ result: {} })),
    Ending: json('How it stands.', object({ status: { enum: RUN_STATUSES }, result: {}, failure }, ['status'])),
    Events: {
      description: 'Events named for their topics, and `waybill.gap`, `waybill.end` and `waybill.error`.',
      content: { 'text/event-stream': { schema: text } },
    },
    Error: json('The request was refused.', object({ errors: { type: 'array', items: error } })),
  },
};

function pathEntry(route: Route): [string, object] {
  const inPath = Array.from(route.url.matchAll(/:(\w+)/g), ([, name = '']) => ({
    name,
    in: 'path',
    required: true,
    description: PATH_PARAMETERS[name],
    schema: text,
  }));
  const replies = Object.entries({ ...route.replies, default: 'Error' });
  const operation = {
    operationId: route.operationId,
    summary: route.summary,
    description: `Needs the role ${route.access}.`,
    parameters: [...inPath, ...(route.parameters ?? []).map((name) => reference('parameters', name))],
    requestBody: route.body && reference('requestBodies', route.body),
    responses: Object.fromEntries(replies.map(([status, name]) => [status, reference('responses', name)])),
  };
  return [route.url.replace(/:(\w+)/g, '{$1}'), { [String(route.methods[0]).toLowerCase()]: operation }];
}

/** Describes the routes, with a start operation of its own for each workflow that is registered. */
export function openApiDocument(workflowNames: string[]): object {
  const starts = workflowNames.map((name) => ({
    ...START_ROUTE,
    operationId: `start_${name}`,
    url: `/rest/workflow/${encodeURIComponent(name)}`,
    summary: `Starts ${name}.`,
  }));
  return {
    openapi: '3.1.0',
    info: { title: 'Waybill REST API', version: '1' },
    security: [{ token: [] }],
    paths: Object.fromEntries([...ROUTES, ...starts].map(pathEntry)),
    components,
  };
}
