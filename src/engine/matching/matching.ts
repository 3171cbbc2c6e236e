import type { Call } from '../call.js';
import type { Foundation } from '../foundation.js';
import { QueueType } from '../protocol/enums.js';
import { invariant } from '../protocol/errors.js';
import { findStored, storedAfter, storedQueues, type Entry, type Located } from './backlog.js';
import type { Lane, LaneHost, Waiter } from './lane.js';
import { idText } from './offers.js';
import { writeQueueConfig, type QueueConfig } from './queue-config.js';
import { POLLER_MEMORY_MS, Queue } from './queue.js';
import { rampPointOf } from './ramp-point.js';
import { levelOf } from './priorities.js';
import type { Poller, QueueAddress, Route, Router, StartTask, Task, TaskId } from './task.js';

/** A sticky queue whose worker has not polled for this long is passed over. */
const STICKY_PATIENCE_MS = 10_000;
const ROWS_PER_TURN = 1000;
const MAX_STOPPED_WORKERS = 10_000;
/** With this many queues in memory, idle ones are forgotten sooner. */
const CROWDED_QUEUES = 10_000;
const CROWDED_MEMORY_MS = STICKY_PATIENCE_MS;
const REROUTE_ALARM = 'reroute';

const UNVERSIONED: Router = { versionFor: () => '', admit: () => '' };

/** The task queues: brings tasks and polls together, by version, priority, fairness and rate. */
export class Matching {
  readonly #queues = new Map<string, Queue>();
  readonly #starters = new Map<string, StartTask>();
  readonly #offers = new Map<string, Lane>();
  /** A poll can arrive after its worker's notice of shutdown. */
  readonly #stoppedWorkers = new Set<string>();
  /** How far each namespace's rerouting has come. After a restart it begins again. */
  readonly #rerouted = new Map<number, Located>();
  readonly #sweeper = setInterval(() => this.#dropUnused(POLLER_MEMORY_MS), POLLER_MEMORY_MS / 5).unref();
  /** The task being started. */
  #starting: TaskId | undefined;
  #dropAtSize = CROWDED_QUEUES;
  #isClosed = false;
  router = UNVERSIONED;

  constructor(private readonly foundation: Foundation) {
    foundation.store.onRollback(() => this.#reload());
    foundation.alarms.on(REROUTE_ALARM, (namespace) => this.#rerouteSome(namespace));
    foundation.namespaces.onPurge(({ key }) => this.#purge(key));
  }

  onStart(kind: string, start: StartTask): void {
    this.#starters.set(kind, start);
  }

  /** Queues a task durably, in place of any with its id. One that a poller takes at once is never stored. */
  add(task: Task): void {
    this.remove(task.id);
    const route = routeOf(task);
    const lane = this.queue(task.queue).lane(this.router.versionFor(task.queue, route));
    const entry = this.#entry(task, route);
    if (lane.handOver(entry)) return;
    lane.backlog?.push(entry);
    lane.pump();
  }

  /** Queues a task in memory only, in place of any offer with its id. The caller removes it when it expires. */
  offer(task: Task, { sticky = false }: { sticky?: boolean } = {}): void {
    this.#forgetOffer(task.id);
    const route = routeOf(task);
    const lane = this.queue(task.queue, sticky).lane(sticky ? '' : this.router.versionFor(task.queue, route));
    const entry = this.#entry(task, route);
    if (!lane.handOver(entry)) this.#keepOffer(lane, entry);
  }

  remove(id: TaskId): void {
    this.#forgetOffer(id);
    const row = findStored(this.foundation.store, id);
    if (row) this.#laneOf(row).backlog?.drop(row);
  }

  /** Gives the reply that `StartTask` made, or undefined if no task came in time. */
  poll(poller: Poller, call: Call): Promise<object | undefined> {
    const isStopped =
      this.#stoppedWorkers.size > 0 &&
      this.#stoppedWorkers.has(`${poller.queue.namespace} ${poller.workerInstanceKey}`);
    if (this.#isClosed || isStopped) return Promise.resolve(undefined);
    const version = this.router.admit(poller);
    const queue = this.queue(poller.queue, poller.isSticky);
    const lane = queue.lane(poller.isSticky ? '' : version);
    queue.see(poller, version);
    return call.wait<object | undefined>(call.pollMs(this.foundation.settings.taskPollMs), (deliver) => {
      const waiter: Waiter = { poller, sinceMs: performance.now(), deliver };
      lane.waiters.add(waiter);
      this.#guard(() => lane.pump());
      return () => {
        lane.waiters.delete(waiter);
        queue.polledMs = performance.now();
      };
    });
  }

  isStickyAlive(namespace: number, name: string): boolean {
    const queue = this.#queues.get(stickyKey(namespace, name));
    if (!queue) return false;
    return queue.lane('').waiters.size > 0 || performance.now() - queue.polledMs < STICKY_PATIENCE_MS;
  }

  /** Ends a sticky queue and its polls. Returns the tasks that it held. */
  closeSticky(namespace: number, name: string): TaskId[] {
    const queue = this.#queues.get(stickyKey(namespace, name));
    this.#queues.delete(stickyKey(namespace, name));
    return queue ? this.#close(queue) : [];
  }

  /** Answers a stopping worker's polls with nothing. */
  endPolls(namespace: number, workerInstanceKey: string): void {
    if (!workerInstanceKey) return;
    const stopped = this.#stoppedWorkers.add(`${namespace} ${workerInstanceKey}`);
    if (stopped.size > MAX_STOPPED_WORKERS) stopped.delete(stopped.values().next().value ?? '');
    for (const queue of this.#queues.values()) {
      if (queue.address.namespace === namespace) queue.endPolls(workerInstanceKey);
    }
  }

  /** Whether a worker of `version` may start a task without its passing through the queue. */
  mayBypass(task: Task, version = ''): boolean {
    return !this.queue(task.queue).limits.isLimited && this.router.versionFor(task.queue, routeOf(task)) === version;
  }

  queue(address: QueueAddress, isSticky = false): Queue {
    const { namespace, name, type } = address;
    const key = isSticky ? stickyKey(namespace, name) : `${namespace} ${type} ${name}`;
    if (this.#queues.size >= this.#dropAtSize) this.#dropUnused(CROWDED_MEMORY_MS);
    let queue = this.#queues.get(key);
    if (queue) queue.usedMs = performance.now();
    else
      this.#queues.set(
        key,
        (queue = new Queue(this.foundation.store, this.#host, { namespace, name, type }, isSticky)),
      );
    return queue;
  }

  /** Up to `limit` of the queues that have stored tasks or have been used lately, sticky ones aside. */
  allQueues(limit: number): Queue[] {
    const stored = storedQueues(this.foundation.store, limit).map((address) => this.queue(address));
    return [...new Set([...stored, ...this.#queues.values()])].filter((queue) => !queue.isSticky).slice(0, limit);
  }

  configure(address: QueueAddress, config: QueueConfig): void {
    writeQueueConfig(this.foundation.store, address, config);
    const queue = this.queue(address);
    queue.limits.config = config;
    for (const lane of queue.lanes.values()) {
      lane.backlog?.endRests();
      lane.pumpAt(0);
    }
  }

  /** To be called when the router's answers have changed. A long backlog moves over the following turns. */
  reroute(namespace: number): void {
    for (const queue of this.#queues.values()) {
      if (queue.address.namespace === namespace && !queue.isSticky) this.#rerouteOffers(queue);
    }
    this.#rerouted.delete(namespace);
    this.#rerouteSome(namespace);
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#sweeper);
    for (const queue of this.#queues.values()) queue.close();
  }

  readonly #host = (queue: Queue): LaneHost => ({
    start: ({ kind, owner, item }, poller) => {
      const start = this.#starters.get(kind);
      invariant(start, `tasks of kind ${kind} can be started`);
      this.#starting = { kind, owner, item };
      const reply = start(this.#starting, poller);
      this.#starting = undefined;
      return reply;
    },
    reroute: (lane, entry) => {
      if (this.#versionFor(queue.address, entry) === lane.version) return false;
      const row = findStored(this.foundation.store, entry);
      if (row) this.#move(row);
      return true;
    },
    forgetOffer: (entry) => this.#forgetOffer(entry),
    guard: (work) => this.#guard(work),
    nowMs: () => this.foundation.clock.nowMs(),
    waits: queue.waits,
  });

  #entry({ id, priority }: Task, route: Route): Entry {
    return {
      kind: id.kind,
      owner: id.owner,
      item: id.item,
      level: levelOf(priority),
      key: priority?.fairnessKey ?? '',
      weight: priority?.fairnessWeight || 1,
      route: JSON.stringify(route),
      addedMs: this.foundation.clock.nowMs(),
    };
  }

  #laneOf(row: Located): Lane {
    return this.queue(row).lane(row.version);
  }

  #versionFor(queue: QueueAddress, { route }: Entry): string {
    return this.router.versionFor(queue, JSON.parse(route) as Route);
  }

  #keepOffer(lane: Lane, entry: Entry): void {
    lane.offers.add(entry);
    this.#offers.set(idText(entry), lane);
    lane.pump();
  }

  #forgetOffer(id: TaskId): void {
    if (this.#offers.size === 0) return;
    this.#offers.get(idText(id))?.offers.delete(id);
    this.#offers.delete(idText(id));
  }

  /** Puts a stored task at the back of its key's line, for the version that it now goes to. */
  #move(row: Located): void {
    this.#laneOf(row).backlog?.drop(row);
    const lane = this.queue(row).lane(this.#versionFor(row, row));
    lane.backlog?.push(row);
    if (lane.waiters.size > 0) lane.pumpAt(0);
  }

  #rerouteOffers(queue: Queue): void {
    for (const lane of queue.lanes.values()) {
      for (const entry of lane.offers.all()) {
        const target = queue.lane(this.#versionFor(queue.address, entry));
        if (target === lane) continue;
        lane.offers.delete(entry);
        target.offers.add(entry);
        this.#offers.set(idText(entry), target);
        target.pumpAt(0);
      }
    }
  }

  #rerouteSome(namespace: number): void {
    const { store, alarms, clock } = this.foundation;
    const rows = storedAfter(store, namespace, this.#rerouted.get(namespace), ROWS_PER_TURN);
    for (const row of rows) {
      // Read again, since moving a task gives the next one its turn.
      if (this.#versionFor(row, row) !== row.version) this.#move(findStored(store, row) ?? row);
    }
    const last = rows[ROWS_PER_TURN - 1];
    if (!last) return void this.#rerouted.delete(namespace);
    this.#rerouted.set(namespace, last);
    alarms.set(REROUTE_ALARM, namespace, clock.nowMs() + 1);
  }

  #guard(work: () => void): void {
    this.#starting = undefined;
    try {
      work();
    } catch (error) {
      const { store } = this.foundation;
      const isFault = error !== store.lastFailure;
      store.abort(error);
      if (isFault && this.#starting) this.#sendToBack(this.#starting);
    }
  }

  /** So that a task which cannot be started does not hold up the others. */
  #sendToBack(id: TaskId): void {
    this.#guard(() => {
      const row = findStored(this.foundation.store, id);
      if (!row) return;
      this.#laneOf(row).backlog?.take(row);
      this.#laneOf(row).backlog?.push(row);
    });
  }

  /** A call that was in progress during a rollback fails, so a waiting poll must not be given a task any more. */
  #reload(): void {
    this.#rerouted.clear();
    for (const queue of this.#queues.values()) {
      queue.close();
      queue.reload();
    }
  }

  #close(queue: Queue): TaskId[] {
    queue.close();
    const entries = [...queue.lanes.values()].flatMap((lane) => lane.offers.all());
    for (const entry of entries) this.#forgetOffer(entry);
    return entries.map(({ kind, owner, item }) => ({ kind, owner, item }));
  }

  #dropUnused(idleMs: number): void {
    for (const [key, queue] of this.#queues) {
      queue.dropIdleLanes();
      if (queue.isInUse || performance.now() - Math.max(queue.usedMs, queue.polledMs) < idleMs) continue;
      queue.close();
      this.#queues.delete(key);
    }
    this.#dropAtSize = Math.max(2 * this.#queues.size, CROWDED_QUEUES);
  }

  #purge(namespace: number): boolean {
    const { store } = this.foundation;
    for (const [key, queue] of this.#queues) {
      if (queue.address.namespace !== namespace) continue;
      this.#close(queue);
      this.#queues.delete(key);
    }
    store.run('DELETE FROM queue_configs WHERE namespace = ?', namespace);
    const sql = `DELETE FROM queued_tasks WHERE (owner, item, kind) IN
      (SELECT owner, item, kind FROM queued_tasks WHERE namespace = ? LIMIT ${ROWS_PER_TURN})`;
    return store.run(sql, namespace).changes === ROWS_PER_TURN;
  }
}

function routeOf({ id, route }: Task): Route {
  return route ?? { rampPoint: rampPointOf(idText(id)) };
}

function stickyKey(namespace: number, name: string): string {
  return `${namespace} ${QueueType.UNSPECIFIED} ${name}`;
}
