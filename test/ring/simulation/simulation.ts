import { Random } from '../../../src/base/random.ts';
import { ConfigurationError, NodeUnreachableError, ReplicationError, Ring } from '../../../src/ring/index.ts';
import { createPlacement } from '../../../src/ring/placement.ts';
import { PATIENCE_MS } from '../../../src/ring/roster.ts';
import { History } from './history.ts';
import { SimulatedConnection, SimulatedNode } from './network.ts';
import { Scheduler } from './scheduler.ts';

// The real Ring runs against a simulated clock and network. One seed chooses its options, a kind of weather, and a
// sequence of steps that do not wait for each other. The checks are the numbered promises of docs/ring.md.

const STEPS = 30;
const KEYS = 5;
const TIMEOUT_MS = 1000;
const HEARTBEAT_MS = 4000;
const NODE_NAMES = ['a', 'b', 'c', 'd', 'e'];
const CODEC = { encode: (write) => Uint8Array.of(write), decode: (bytes) => bytes[0] };

const CALLS = ['set', 'set', 'set', 'set', 'get', 'get', 'get', 'delete', 'add', 'remove'];
const HARMLESS = ['pause', 'slowDown'];
const OUTAGES = ['silence', 'silenceAll', 'cut', 'stall', 'fill'];
const WEATHER = [
  { name: 'fair', steps: [...CALLS, ...HARMLESS, 'pause'] },
  { name: 'outages', steps: [...CALLS, ...HARMLESS, ...OUTAGES] },
  { name: 'lost nodes', steps: [...CALLS, ...CALLS, ...HARMLESS, ...OUTAGES, 'restartEmpty', 'abandon'] },
  { name: 'overflow', steps: [...CALLS, ...HARMLESS, ...OUTAGES], maxMissedKeys: 1 },
];

class Simulation {
  scheduler = new Scheduler();
  violations = [];
  log = [];
  callsUnderWay = 0;

  constructor(seed, Connection) {
    this.random = new Random(seed);
    this.weather = WEATHER[seed % WEATHER.length];
    this.nodes = NODE_NAMES.map((name) => new SimulatedNode(name, this.scheduler, this.checkDeletion.bind(this)));
    this.histories = new Map(Array.from({ length: KEYS }, () => [`k${this.random.below(1000)}`, new History()]));
    this.keys = [...this.histories.keys()];
    const copies = 1 + this.random.below(3);
    this.options = {
      replicationFactor: copies,
      minWrites: this.random.below(4) === 0 ? copies : 1,
      // Building a circle costs more than the rest of a run, and the ring treats both placements alike.
      placement: this.random.below(100) === 0 ? 'consistent' : 'crc32',
    };
    const nodes = this.nodes.slice(0, copies + this.random.below(3)).map(({ name, url }) => ({ name, target: url }));
    const options = { ...this.options, nodes, codec: CODEC, timeoutMs: TIMEOUT_MS, heartbeatMs: HEARTBEAT_MS };
    this.ring = new Ring(options, this.createWorld(Connection));
    this.ring.on('topology', (topology) => {
      if (this.fair && topology.nodes.some(({ status }) => status === 'down')) this.violate('a healthy node is down');
    });
  }

  get fair() {
    return this.weather.name === 'fair';
  }

  createWorld(Connection) {
    const { scheduler } = this;
    return {
      now: () => scheduler.now,
      after(ms, task) {
        const event = scheduler.at(scheduler.now + ms, 'timer', task);
        return () => {
          event.task = undefined;
        };
      },
      connect: (url) => new Connection(this.nodes.find((node) => node.url === url)),
      maxMissedKeys: this.weather.maxMissedKeys ?? 1000,
    };
  }

  async run() {
    for (let count = 0; count < STEPS; count++) {
      const [step, node, key] = [this.pick(this.weather.steps), this.pick(this.nodes), this.pick(this.keys)];
      const ms = this.pick([300, 1500, 3000, 9000]);
      this.log.push({ time: this.scheduler.now, step, node: node.name, key, ms });
      const wait = this[step]({ node, key, ms });
      // Short gaps put the next step in the middle of a write or a move.
      await this.scheduler.run(wait ?? this.random.below(this.pick([1, 4, 12, 12, 2500])));
    }
    await this.checkAtRest();
  }

  pick(choices) {
    return choices[this.random.below(choices.length)];
  }

  violate(what) {
    this.violations.push(`${what} at ${this.scheduler.now} ms`);
  }

  /** Follows a call to its end, without waiting for it. */
  track(call, onResult, onError) {
    this.callsUnderWay++;
    const resolved = (result) => {
      this.callsUnderWay--;
      onResult?.(result);
    };
    call.then(resolved, (error) => {
      this.callsUnderWay--;
      if (onError?.(error)) return;
      const expected = error instanceof NodeUnreachableError || error instanceof ReplicationError;
      if (this.fair || !expected) this.violate(`a call rejected with ${error}`);
    });
  }

  // The steps.

  set({ key }) {
    this.write(key, 'set');
  }

  delete({ key }) {
    this.write(key, 'delete');
  }

  write(key, kind) {
    const history = this.histories.get(key);
    const write = history.begin(kind);
    this.track(
      kind === 'set' ? this.ring.set(key, write) : this.ring.delete(key),
      () => history.acknowledge(write),
      (error) => void (error.written > 0 && history.acknowledge(write)),
    );
  }

  get({ key, mustBeFound = this.fair }) {
    const history = this.histories.get(key);
    const since = history.acknowledged;
    this.track(this.ring.get(key), (value) => {
      if (value < since) this.violate(`stale: ${key} is ${value} after write ${since}`);
      if (value === undefined && mustBeFound && !history.mayBeAbsent(since)) this.violate(`lost: ${key} is not found`);
    });
  }

  add({ node }) {
    this.changeMembership(this.ring.addNode({ name: node.name, target: node.url }));
  }

  remove({ node }) {
    this.changeMembership(this.ring.removeNode(node.name));
  }

  changeMembership(change) {
    this.track(change, undefined, (error) => error instanceof ConfigurationError);
  }

  pause({ ms }) {
    this.scheduler.pause(ms);
  }

  /** A round trip stays within the timeout. */
  slowDown({ node }) {
    node.latencyMs = this.pick([2, 5, 60, 450]);
  }

  silence({ node, ms }) {
    node.silentUntil = this.scheduler.now + ms;
  }

  silenceAll({ ms }) {
    for (const node of this.nodes) this.silence({ node, ms });
  }

  cut({ node, ms }) {
    node.cut(ms);
  }

  stall({ node, ms }) {
    node.stallConnections(ms);
  }

  fill({ node, ms }) {
    node.fullUntil = this.scheduler.now + ms;
  }

  restartEmpty({ node }) {
    this.excuseKeysUnderWay();
    node.restartEmpty();
  }

  /** The node is removed and stays away until the ring gives it up. It keeps its values, and may be added again. */
  abandon({ node }) {
    const ms = PATIENCE_MS + 3 * HEARTBEAT_MS;
    this.excuseKeysUnderWay();
    node.confirmed.clear();
    node.cut(ms);
    this.remove({ node });
    return ms;
  }

  excuseKeysUnderWay() {
    for (const node of this.nodes) {
      for (const { underWay } of node.connections.values()) {
        for (const { key } of underWay) this.histories.get(key)?.excuse();
      }
    }
  }

  // The checks.

  /** A copy is whole if its node has confirmed the latest acknowledged write, or a later one, and still has the key. */
  hasWholeCopy(key) {
    const { acknowledged } = this.histories.get(key);
    return this.nodes.some((node) => node.values.has(key) && node.confirmed.get(key) >= acknowledged);
  }

  checkDeletion(node, key) {
    const history = this.histories.get(key);
    const wasWhole = node.confirmed.get(key) >= history.acknowledged;
    if (wasWhole && history.mustSurvive && !this.hasWholeCopy(key))
      this.violate(`lost: the last whole copy of ${key} is deleted from ${node.name}`);
  }

  async checkAtRest() {
    const finishCalls = () => this.scheduler.run(600_000, () => this.callsUnderWay === 0);
    for (const node of this.nodes) node.latencyMs = 1;
    await this.scheduler.run(9000 + 2 * HEARTBEAT_MS);
    await finishCalls();
    this.track(this.ring.settled());
    await finishCalls();
    if (this.callsUnderWay > 0) return this.violate('the ring does not come to rest');
    const copiesCanVanish = this.weather.name === 'lost nodes';
    for (const key of this.keys) {
      const survives = !copiesCanVanish || (this.histories.get(key).mustSurvive && this.hasWholeCopy(key));
      this.get({ key, mustBeFound: survives });
    }
    await finishCalls();
    this.checkPlacement(copiesCanVanish);
  }

  checkPlacement(copiesCanVanish) {
    const members = this.ring.topology().nodes.map(({ name }) => this.nodes.find((node) => node.name === name));
    const ownersOf = createPlacement(this.options.placement, members, this.options.replicationFactor);
    for (const [key, history] of this.histories) {
      const owners = ownersOf(key);
      for (const node of members) {
        const [has, owns] = [node.values.has(key), owners.includes(node)];
        if (has && !owns) this.violate(`${key} is left on ${node.name}`);
        const mayLack = copiesCanVanish || node.fullUntil > 0 || history.mayBeAbsent();
        if (owns && !has && !mayLack) this.violate(`${key} has no copy on ${node.name}`);
      }
    }
  }
}

/** Returns what went wrong, with the steps that led to it, or undefined. */
export async function simulate(seed, Connection = SimulatedConnection) {
  const simulation = new Simulation(seed, Connection);
  await simulation.run();
  const { violations, weather, options, log } = simulation;
  return violations.length > 0 ? { seed, weather: weather.name, options, violations, log } : undefined;
}
