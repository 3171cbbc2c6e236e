// Runs each scenario on Temporal's server and on the engine, and requires the same answers of both.
import { Connection } from '@temporalio/client';
import { afterAll, beforeAll, test } from 'vitest';
import { startEngine } from '../../../src/engine/index.js';
import { Script, senderTo } from '../../engine/support/script.js';
import { freePort } from '../../support/processes.js';
import { startRealTemporal } from '../../support/temporal.js';

/** Features that Temporal has off by default, and that the engine always has. */
const ALWAYS_ON = [
  'system.enableActivityEagerExecution',
  'frontend.activityAPIsEnabled',
  'frontend.WorkflowPauseEnabled',
  'frontend.WorkflowTimeSkippingEnabled',
  'history.enableRequestIdRefLinks',
];

/** Fields that hold a time, a size, a token, or a detail of Temporal's own storage. Only their absence is compared. */
const OPAQUE = /(?:Time|Token|SizeBytes|executionDuration)$/;
/** Fields that are not compared at all; docs/reference/temporal-compatibility.md gives the reasons. */
const IGNORED = new Set([
  'taskId',
  'version',
  'principal',
  'parentInitiatedEventVersion',
  'forkEventVersion',
  'stateTransitionCount',
  'historySizeBytes',
  'backlogCountHint',
  'pollerScalingDecision',
  'pollerGroupInfos',
  'requestId',
  'currentRetryInterval',
  'requestIdInfos',
]);
/** How Temporal writes some times that are not set. */
const isYearOne = (time) => time.seconds === -62_135_596_800 || time === '0001-01-01T00:00:00Z';
const UUID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

/** `value` as plain data, with ids numbered in the order of their first appearance, and without times and defaults. */
export function comparable(value, ignored = [], ids = new Map()) {
  const visit = (node) => {
    if (node?.$type) return visit(node.$type.toObject(node, { longs: Number, enums: String }));
    if (node instanceof Uint8Array) return visit(Buffer.from(node).toString('latin1'));
    if (typeof node === 'string')
      return node.replaceAll(UUID, (id) => ids.get(id) ?? ids.set(id, `<id ${ids.size}>`).get(id));
    if (Array.isArray(node)) return node.map(visit);
    if (typeof node !== 'object' || node === null) return node;
    const entries = Object.entries(node)
      .filter(
        ([name, field]) =>
          field && field.length !== 0 && !isYearOne(field) && !IGNORED.has(name) && !ignored.includes(name),
      )
      .sort(([a], [b]) => a.localeCompare(b))
      .map(([name, field]) => [name, OPAQUE.test(name) ? '<set>' : visit(field)]);
    return Object.fromEntries(entries);
  };
  return visit(value);
}

/** Temporal answers a poll with nothing when the task that it drew was stale. The engine gets no such second poll. */
function pastStaleTasks(send) {
  return async (method, request) => {
    for (let polls = 1; ; polls++) {
      const reply = await send(method, request);
      if (!/^poll\w+TaskQueue$/.test(method) || reply.taskToken?.length || polls === 3) return reply;
    }
  };
}

/**
 * Starts both servers for the calling file, and returns `agree(title, scenario, { ignore })`, which declares a test.
 * A scenario gets a `Script`; whatever that notes is compared, leaving out the fields named in `ignore`.
 * A scenario that Temporal's own timing can upset names how, with `upsetBy: { reason, showsIn(notes) }`. It is played
 * once more only if Temporal's notes show that, never because the two sides differ.
 */
export function bothServers({ dynamicConfig = {}, namespaces = [], searchAttributes = {} } = {}) {
  const sides = [];
  beforeAll(async () => {
    const settings = { ...Object.fromEntries(ALWAYS_ON.map((key) => [key, true])), ...dynamicConfig };
    const args = [
      ...Object.entries(settings).flatMap(([key, value]) => [
        '--dynamic-config-value',
        `${key}=${JSON.stringify(value)}`,
      ]),
      ...namespaces.flatMap((name) => ['--namespace', name]),
      ...Object.entries(searchAttributes).flatMap(([name, type]) => ['--search-attribute', `${name}=${type}`]),
    ];
    const httpPort = await freePort();
    for (const server of [
      {
        ...(await startRealTemporal({ args: [...args, '--http-port', String(httpPort)] })),
        httpAddress: `127.0.0.1:${httpPort}`,
      },
      await startEngine({ port: 0, httpPort: 0, dynamicConfig, namespaces, searchAttributes }),
    ]) {
      sides.push({ server, connection: await Connection.connect({ address: server.address, interceptors: [] }) });
    }
  });
  afterAll(async () => {
    for (const { server, connection } of sides) {
      await connection.close();
      await server.close();
    }
  });

  let count = 0;
  function play(scenario, id, ignore) {
    const [toTemporal, toEngine] = sides.map(({ connection }) => senderTo(connection));
    return Promise.all(
      [pastStaleTasks(toTemporal), toEngine].map(async (send, at) => {
        const { server, connection } = sides[at];
        const script = Object.assign(new Script(send, id), { httpUrl: `http://${server.httpAddress}`, connection });
        await scenario(script);
        return comparable(script.seen, ignore);
      }),
    );
  }

  return function agree(title, scenario, { ignore = [], upsetBy } = {}) {
    const id = `flow${++count}`;
    test.concurrent(title, async ({ expect }) => {
      let [temporal, engine] = await play(scenario, id, ignore);
      if (upsetBy?.showsIn(temporal)) {
        console.warn(`Playing "${title}" once more: ${upsetBy.reason}`);
        [temporal, engine] = await play(scenario, `${id}again`, ignore);
      }
      expect(temporal.length).toBeGreaterThan(0);
      expect(engine).toEqual(temporal);
    });
  };
}
