// Seeded diagrams: nested blocks, then flows added at random that cut across them.
import { boundary, definitions, event, flow, node } from './xml.js';

export const VARIABLES = ['a', 'b', 'c', 'd'];

export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    const more = mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61));
    return ((more ^ (more >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return {
    below,
    chance: (probability) => next() < probability,
    pick: (items) => items[below(items.length)],
    shuffled: (items) =>
      items
        .map((item) => [next(), item])
        .sort(([first], [second]) => first - second)
        .map(([, item]) => item),
  };
}

/**
 * A scope is `{ nodes, flows }`. With `plain`, there are only tasks and gateways. Returns a process whose size grows
 * with `budget`, and which has up to `cuts` flows in each scope that break the nesting.
 */
export function randomProcess(seed, { budget = 9, cuts = 2, plain = false, sound = false } = {}) {
  const random = seededRandom(seed);
  let count = 0;
  let left = budget;

  function makeScope(depth) {
    const scope = { nodes: [], flows: [] };
    const add = (type, more) => scope.nodes[scope.nodes.push({ id: `${type}${++count}`, type, ...more }) - 1];
    const connect = (from, to, more) => scope.flows.push({ id: `flow${++count}`, from: from.id, to: to.id, ...more });
    const condition = () => ({ when: random.pick(VARIABLES) });
    /** The guards of a gateway's branches: all labels, or conditions and a default. */
    const guards = (size) => {
      const labels = random.chance(0.4);
      return Array.from({ length: size }, (_, index) =>
        labels ? { label: `way ${index}` } : index === size - 1 ? { isDefault: true } : condition(),
      );
    };
    const then = (from, to, guard) => (connect(from, to, guard), to);
    const task = (from, guard) => then(from, add('task'), guard);
    const ending = (from, guard) => {
      const type = plain || sound ? 'end' : random.pick(['end', 'end', 'terminate', depth > 0 ? 'error' : 'end']);
      then(task(from, guard), add(type));
    };

    /** Builds on from a node, and returns the last one. */
    function block(from, guard, level) {
      const kinds = ['task', 'sequence', 'sequence', 'xor', 'and', 'and', 'or', 'loop', 'exit'];
      const kind =
        left-- <= 0 || level > 5 ? 'task' : random.pick(plain ? kinds : [...kinds, 'race', 'guarded', 'sub', 'side']);
      const inner = (start, innerGuard) => block(start, innerGuard, level + 1);
      const width = 2 + random.below(2);
      switch (kind) {
        case 'sequence':
          return inner(inner(from, guard));
        case 'xor':
        case 'and':
        case 'or': {
          const split = then(from, add(kind), guard);
          const join = add(kind === 'xor' ? random.pick(['xor', 'task', 'or']) : random.pick([kind, kind, 'or']));
          for (const way of kind === 'and' ? Array.from({ length: width }) : guards(width)) {
            if (random.chance(0.15)) connect(split, join, way);
            else connect(inner(split, way), join);
          }
          return join;
        }
        case 'loop': {
          const head = then(from, add(random.pick(['xor', 'task'])), guard);
          const test = then(task(random.chance(0.6) ? inner(head) : head), add('xor'));
          const [again, onward] = guards(2);
          if (random.chance(0.5)) connect(test, head, again);
          else connect(inner(test, again), head);
          return task(test, onward);
        }
        case 'exit': {
          if (sound) return task(from, guard);
          const test = then(from, add('xor'), guard);
          const [out, onward] = guards(2);
          ending(test, out);
          return inner(test, onward);
        }
        case 'side': {
          const first = task(from, guard);
          ending(first);
          return inner(first);
        }
        case 'race': {
          const gateway = then(from, add('race'), guard);
          const merge = add('xor');
          for (let way = 0; way < width; way += 1) connect(inner(then(gateway, add('message'))), merge);
          return merge;
        }
        case 'guarded':
        case 'sub': {
          const host = then(
            from,
            kind === 'sub' && depth < 2 ? add('sub', { scope: makeScope(depth + 1) }) : add('task'),
            guard,
          );
          const merge = then(random.chance(0.5) ? inner(host) : host, add('xor'));
          if (host.scope)
            connect(task(add('boundary', { host: host.id, catches: 'error', interrupting: true })), merge);
          if (random.chance(0.7)) connect(inner(add('boundary', { host: host.id, interrupting: true })), merge);
          if (random.chance(0.4)) ending(add('boundary', { host: host.id, interrupting: false }));
          return merge;
        }
        default:
          return task(from, guard);
      }
    }

    /** Puts a node into the flow after a task. */
    function insert(type) {
      const tasks = new Set(scope.nodes.filter((one) => one.type === 'task').map(({ id }) => id));
      const cut = random.pick(scope.flows.filter(({ from }) => tasks.has(from)));
      const [inserted, target] = [add(type), { id: cut.to }];
      cut.to = inserted.id;
      return { inserted, target };
    }

    let last = block(add('start'), undefined, 0);
    if (depth === 0) while (left > 0) last = block(last, undefined, 0);
    then(task(last), add('end'));
    for (let cut = random.below(cuts + 1); cut > 0; cut -= 1) {
      const [splitType, joinType] = random.pick([
        ['xor', 'xor'],
        ['xor', 'xor'],
        ['and', 'and'],
        ['and', 'or'],
        ['or', 'or'],
      ]);
      const join = insert(joinType);
      connect(join.inserted, join.target);
      const split = insert(splitType);
      const [across, onward] = splitType === 'and' ? [] : guards(2);
      connect(task(split.inserted, across), join.inserted);
      connect(split.inserted, split.target, onward);
    }
    // The order of flows says which condition is tested first, and the interpreter sees the same order.
    return { nodes: random.shuffled(scope.nodes), flows: random.shuffled(scope.flows) };
  }
  return makeScope(0);
}

const TAGS = {
  start: 'startEvent',
  end: 'endEvent',
  terminate: 'endEvent',
  error: 'endEvent',
  task: 'serviceTask',
  xor: 'exclusiveGateway',
  and: 'parallelGateway',
  or: 'inclusiveGateway',
  race: 'eventBasedGateway',
  message: 'intermediateCatchEvent',
  sub: 'subProcess',
};

function scopeXml({ nodes, flows }) {
  const defaults = new Map(flows.filter(({ isDefault }) => isDefault).map(({ from, id }) => [from, id]));
  return [
    ...nodes.map(({ id, type, scope, host, catches, interrupting }) => {
      if (host) return boundary(id, host, event(catches ?? 'message'), { interrupting });
      const content = scope ? scopeXml(scope) : ['terminate', 'error', 'message'].includes(type) ? event(type) : [];
      return node(TAGS[type], id, { default: defaults.get(id) }, content);
    }),
    ...flows.map(({ from, to, ...rest }) => flow(from, to, rest)),
  ];
}

export function toXml(name, scope) {
  return definitions(node('process', name, scopeXml(scope)));
}
