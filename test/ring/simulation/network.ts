import { RefusedError } from '../../../src/ring/backend.ts';

const KEYS_A_SCAN = 3;
const CLOSED = new Error('the connection is closed');
const FULL = new RefusedError('OOM');

/** A server. Its faults last until the times given. */
export class SimulatedNode {
  values = new Map();
  /** For each key, the latest write that the ring has heard this node confirm, by taking it or by handing it over. */
  confirmed = new Map();
  connections = new Map();
  sessions = 0;
  latencyMs = 1;
  silentUntil = 0;
  cutUntil = 0;
  fullUntil = 0;

  constructor(name, scheduler, onDelete) {
    Object.assign(this, { name, url: `redis://${name}`, scheduler, onDelete });
  }

  /** The ring sees its connections break, but requests that are on their way still arrive. */
  cut(ms) {
    this.cutUntil = Math.max(this.cutUntil, this.scheduler.now + ms);
    for (const connection of this.connections.values()) connection.close();
  }

  restartEmpty() {
    this.cut(0);
    for (const connection of this.connections.values()) connection.ended = true;
    this.values.clear();
    this.confirmed.clear();
  }

  /** Holds back what is sent on today's connections. New connections work. */
  stallConnections(ms) {
    for (const connection of this.connections.values()) connection.stalledUntil = this.scheduler.now + ms;
  }
}

/** The ring's `Backend`: requests and answers keep their order, and a request may arrive after the ring has hung up. */
export class SimulatedConnection {
  broken = false;
  /** The node carries out nothing more from it. */
  ended = false;
  stalledUntil = 0;
  lastArrival = 0;
  lastAnswer = 0;
  waiting = new Set();
  /** The requests that the node has yet to get, or the ring has yet to see answered. */
  underWay = new Set();

  constructor(node) {
    this.node = node;
    this.session = String(++node.sessions);
    node.connections.set(this.session, this);
  }

  open() {
    return this.request(undefined, () => this.session);
  }

  endSession(session) {
    return this.request(undefined, () => {
      this.node.connections.get(session).ended = true;
    });
  }

  get(key) {
    return this.request(key, () => this.node.values.get(key)?.bytes);
  }

  getWithTtl(key) {
    const { values, confirmed } = this.node;
    const confirm = (value) => value && confirmed.set(key, value.bytes[0]);
    return this.request(key, () => values.get(key), confirm);
  }

  set(key, value) {
    const { node } = this;
    const store = () => (node.scheduler.now < node.fullUntil ? FULL : void node.values.set(key, value));
    return this.request(key, store, () => node.confirmed.set(key, value.bytes[0]));
  }

  delete(key) {
    const { node } = this;
    return this.request(key, () => {
      const deleted = node.values.delete(key);
      if (deleted) node.onDelete(node, key);
      node.confirmed.delete(key);
      return deleted;
    });
  }

  /** As with SCAN, a key that is there from start to end is listed, and others may be. */
  scan(cursor) {
    return this.request(undefined, () => {
      const rest = [...this.node.values.keys()].filter((key) => key > cursor).sort();
      const keys = rest.slice(0, KEYS_A_SCAN);
      return { cursor: rest.length > KEYS_A_SCAN ? keys.at(-1) : '0', keys };
    });
  }

  ping() {
    return this.request(undefined, () => {});
  }

  close() {
    this.broken = true;
    for (const { reject } of this.waiting) reject(CLOSED);
    this.waiting.clear();
  }

  request(key, carryOut, onConfirmed) {
    const { node } = this;
    const { scheduler } = node;
    if (scheduler.now < node.cutUntil) this.close();
    if (this.broken) return Promise.reject(CLOSED);
    return new Promise((resolve, reject) => {
      const request = { key, reject };
      this.waiting.add(request);
      this.underWay.add(request);
      this.lastArrival = this.nextDelivery(this.lastArrival);
      scheduler.at(this.lastArrival, 'remote', () => {
        const result = this.ended ? CLOSED : carryOut();
        this.lastAnswer = this.nextDelivery(this.lastAnswer);
        scheduler.at(this.lastAnswer, 'answer', () => {
          this.underWay.delete(request);
          if (!this.waiting.delete(request)) return;
          if (result instanceof Error) return reject(result);
          onConfirmed?.(result);
          resolve(result);
        });
      });
    });
  }

  nextDelivery(previous) {
    const { scheduler, latencyMs, silentUntil } = this.node;
    return Math.max(previous, scheduler.now + latencyMs, silentUntil, this.stalledUntil);
  }
}
