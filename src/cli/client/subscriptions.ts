import type { Reply, Words } from './reply.ts';

const CHANGE = /^([ps]?)(un)?subscribe$/;
const MESSAGE = /^[ps]?message$/;

/** What a connection is subscribed to, as the server has confirmed it. */
export class Subscriptions {
  /** By the letter that sets their commands apart: channels, patterns and shard channels. */
  private readonly held: Readonly<Record<string, Set<string>>> = { '': new Set(), p: new Set(), s: new Set() };

  get any(): boolean {
    return Object.values(this.held).some((names) => names.size > 0);
  }

  /** A command that changes subscriptions is confirmed once for each name. Any other has no confirmation. */
  confirmationsOf([name, ...names]: Words): number {
    const kind = CHANGE.exec(name.toLowerCase())?.[1];
    return kind === undefined ? 0 : names.length || this.held[kind].size || 1;
  }

  /** Whether this is a message or a confirmation. In RESP2 only the connection's state tells those from replies. */
  isEvent({ type, items }: Reply, mayBeArray: boolean): boolean {
    if (items.length < 3 || !(type === 'push' || mayBeArray)) return false;
    return CHANGE.test(items[0].text) || MESSAGE.test(items[0].text);
  }

  note({ items: [event, name] }: Reply): void {
    const [, kind, leaving] = CHANGE.exec(event.text) ?? [];
    if (kind === undefined) return;
    if (leaving) this.held[kind].delete(name.text);
    else this.held[kind].add(name.text);
  }
}
