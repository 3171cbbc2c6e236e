// BPMN's execution rules, played with tokens on flows. It shares nothing with the compiler, and knows nothing of blocks.

const into = ({ flows }, node) => flows.filter(({ to }) => to === node.id);
const outOf = ({ flows }, node) => flows.filter(({ from }) => from === node.id);
const boundariesOf = ({ nodes }, node) => nodes.filter(({ host }) => host === node.id);
const byId = ({ nodes }, id) => nodes.find((node) => node.id === id);

/** The flows into a join that a token at a node can come to without passing the join. */
function inletsFrom(scope, join, nodeId) {
  const found = new Set(nodeId === join.id ? [] : [nodeId]);
  for (const id of found) {
    for (const { to } of outOf(scope, { id })) if (to !== join.id) found.add(to);
    for (const event of boundariesOf(scope, { id })) found.add(event.id);
  }
  return into(scope, join).filter(({ from }) => found.has(from));
}

/** `tokens` are flows, and `resting` the ids of the nodes that hold a token. */
export function canFire(scope, node, tokens, resting = []) {
  const inlets = into(scope, node);
  if (node.type === 'and') return inlets.every((flow) => tokens.includes(flow));
  if (!inlets.some((flow) => tokens.includes(flow))) return false;
  if (node.type !== 'or' || inlets.length === 1) return true;
  return [...tokens.map(({ to }) => to), ...resting].every((id) => {
    const reachable = inletsFrom(scope, node, id);
    return reachable.length === 0 || reachable.some((flow) => tokens.includes(flow));
  });
}

/** The tokens that are left when a node has fired. */
export function consume(scope, node, tokens) {
  const filled = into(scope, node).filter((flow) => tokens.includes(flow));
  const rest = [...tokens];
  for (const flow of node.type === 'and' || node.type === 'or' ? filled : filled.slice(0, 1)) {
    rest.splice(rest.indexOf(flow), 1);
  }
  return rest;
}

export class TokenGame {
  data = {};
  /** `running`, `completed` or `deadlocked`. */
  status = 'running';
  ends = new Set();
  /** The flows that tokens have taken. */
  taken = new Set();

  constructor(scope, data) {
    this.data = { ...data };
    this.top = this.#open(scope);
    this.#settle();
  }

  /** What can happen next: `{ kind: 'task' | 'decision' | 'message', node }`, to be given to `make`. */
  moves(instance = this.top) {
    const { scope } = instance;
    return instance.waits.flatMap((wait) => {
      const { node, child } = wait;
      const move = (kind, subject = node) => ({ kind, node: subject, instance, wait, flows: outOf(scope, node) });
      const events = boundariesOf(scope, node).filter(({ catches }) => !catches);
      if (node.type === 'race') return outOf(scope, node).map(({ to }) => move('message', byId(scope, to)));
      const own = child ? this.moves(child) : [move(node.type === 'task' ? 'task' : 'decision')];
      return [...own, ...events.map((event) => move('message', event))];
    });
  }

  /** `result` is a task's new variables, or the labels that a decision takes. */
  make({ kind, node, instance, wait, flows }, result) {
    if (node.interrupting !== false) instance.waits.splice(instance.waits.indexOf(wait), 1);
    if (node.type === 'message') this.taken.add(into(instance.scope, node)[0].id);
    if (kind === 'task') Object.assign(this.data, result);
    this.#put(
      instance,
      kind === 'decision' ? flows.filter(({ label }) => result.includes(label)) : outOf(instance.scope, node),
    );
    this.#settle();
  }

  #open(scope, parent) {
    const instance = { scope, parent, tokens: [], waits: [] };
    this.#put(
      instance,
      outOf(
        scope,
        scope.nodes.find(({ type }) => type === 'start'),
      ),
    );
    return instance;
  }

  #put(instance, flows) {
    instance.tokens.push(...flows);
    for (const { id } of flows) this.taken.add(id);
  }

  #instances(instance = this.top) {
    return [instance, ...instance.waits.flatMap(({ child }) => (child ? this.#instances(child) : []))];
  }

  #settle() {
    // An inclusive join decides only when nothing else can move.
    while (this.status === 'running' && (this.#step(false) || this.#step(true)));
    const isStuck = ({ waits, tokens }) => waits.length === 0 && tokens.length > 0;
    if (this.#instances().some(isStuck)) this.status = 'deadlocked';
  }

  #step(inclusive) {
    for (const instance of this.#instances()) {
      const { scope, tokens, waits } = instance;
      if (tokens.length + waits.length === 0) {
        this.#leave(instance);
        return true;
      }
      const resting = waits.map(({ node }) => node.id);
      const node = tokens
        .map(({ to }) => byId(scope, to))
        .filter((one) => (one.type === 'or' && into(scope, one).length > 1) === inclusive)
        .find((one) => canFire(scope, one, tokens, resting));
      if (!node) continue;
      instance.tokens = consume(scope, node, tokens);
      this.#enter(instance, node);
      return true;
    }
    return false;
  }

  #leave(instance, isError = false) {
    const { parent } = instance;
    if (!parent) return void (this.status = 'completed');
    const [{ node }] = parent.waits.splice(
      parent.waits.findIndex(({ child }) => child === instance),
      1,
    );
    const exit = isError ? boundariesOf(parent.scope, node).find(({ catches }) => catches) : node;
    this.#put(parent, outOf(parent.scope, exit));
  }

  #enter(instance, node) {
    const flows = outOf(instance.scope, node);
    if (flows.length === 0 && !instance.parent) this.ends.add(node.id);
    if (node.type === 'terminate' || node.type === 'error') {
      Object.assign(instance, { tokens: [], waits: [] });
      this.#leave(instance, node.type === 'error');
    } else if (node.type === 'sub') instance.waits.push({ node, child: this.#open(node.scope, instance) });
    else if (node.type === 'task' || node.type === 'race' || flows[0]?.label) instance.waits.push({ node });
    else if (node.type === 'and' || flows.length < 2) this.#put(instance, flows);
    else {
      const holding = flows.filter(({ when }) => this.data[when] === true);
      const taken = node.type === 'xor' ? holding.slice(0, 1) : holding;
      this.#put(instance, taken.length > 0 ? taken : flows.filter(({ isDefault }) => isDefault));
    }
  }
}

/** Tries every order and every choice in a scope of tasks and gateways. Gives up, with nothing, on a large one. */
export function tryEverything(scope, maxPositions = 3000) {
  const found = { deadlock: false, duplicate: false };
  const start = scope.nodes.find(({ type }) => type === 'start');
  const positions = new Map([['', outOf(scope, start)]]);
  for (const tokens of positions.values()) {
    if (positions.size > maxPositions) return undefined;
    const enabled = scope.nodes.filter((node) => node !== start && canFire(scope, node, tokens));
    found.deadlock ||= enabled.length === 0 && tokens.length > 0;
    for (const node of enabled) {
      for (const flows of choicesAt(node, outOf(scope, node))) {
        const next = [...consume(scope, node, tokens), ...flows.filter((flow) => !onlyEnds(scope, flow))];
        if (new Set(next).size < next.length) found.duplicate = true;
        else
          positions.set(
            next
              .map(({ id }) => id)
              .sort((one, other) => one.localeCompare(other))
              .join(),
            next,
          );
      }
    }
  }
  return found;
}

/** Two tokens on their way to an end event repeat nothing. */
function onlyEnds(scope, { to }) {
  const { type } = byId(scope, to);
  const onward = outOf(scope, { id: to });
  return type === 'end' || (type === 'xor' && onward.length === 1 && onlyEnds(scope, onward[0]));
}

/** Whether a loop can start a branch in each round. The tokens of such a branch may overlap, but that was drawn. */
export function splitsInLoop(scope) {
  return scope.nodes.some((node) => {
    const flows = outOf(scope, node);
    const returns = flows.some(({ to }) => inletsFrom(scope, node, to).length > 0);
    return (node.type === 'and' || node.type === 'or') && flows.length > 1 && returns;
  });
}

function choicesAt({ type }, flows) {
  if (flows.length < 2 || (type !== 'xor' && type !== 'or')) return [flows];
  if (type === 'xor') return flows.map((flow) => [flow]);
  const free = flows.filter(({ isDefault }) => !isDefault);
  return Array.from({ length: 2 ** free.length }, (_, bits) =>
    bits === 0 ? flows.filter(({ isDefault }) => isDefault) : free.filter((flow, index) => bits & (1 << index)),
  ).filter((taken) => taken.length > 0);
}
