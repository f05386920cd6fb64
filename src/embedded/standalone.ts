import type { FakeTimers } from '../base/fake-timers.ts';
import { checkOptions, type Rules } from '../base/options.ts';
import type { PortName } from '../server/server.ts';
import { addressOf, restOf } from './address.ts';
import { Controls } from './controls.ts';
import { EmbeddedNode, type NodeOptions } from './embedded-node.ts';
import { planOf, type ServerOptions } from './options.ts';
import type { RespiteServer, RestartOptions } from './types.ts';

const RESTART_RULES: Rules<RestartOptions> = {
  keepData: { expected: 'a boolean', holds: (value) => typeof value === 'boolean' },
};

function freePortsOf({ port = 0, tlsPort, linePort, sizedPort, httpPort }: ServerOptions): PortName[] {
  const ports = [
    ['port', port],
    ['tls-port', tlsPort],
    ['line-port', linePort],
    ['sized-port', sizedPort],
    ['http-port', httpPort],
  ] as const;
  return ports.filter(([, wanted]) => wanted === 0).map(([name]) => name);
}

/** What users get of a node that stands alone. */
export function viewOfServer(node: EmbeddedNode, controls: Controls): RespiteServer {
  return {
    ...addressOf(node.engine.config),
    rest: restOf(node.engine),
    ...controls.view,
    ...node.caller,
    async reset() {
      controls.reset([node]);
      await node.reset();
    },
    snapshot: () => node.snapshot(),
    restore: (snapshot) => node.restore(snapshot),
    async restart(given = {}) {
      checkOptions(given, RESTART_RULES);
      await node.restart(given.keepData ?? true);
    },
    stop: () => node.stop(),
    [Symbol.asyncDispose]: () => node.stop(),
  };
}

/** What an adapter for a test runner can add to a user's options. */
export interface Surroundings extends Pick<NodeOptions, 'prepare'> {
  /** Those of the test's sandbox, if that is not where this code was loaded. */
  readonly fakeTimers?: FakeTimers;
}

export async function startServerWith(
  { fakeTimers, prepare }: Surroundings,
  options: ServerOptions = {},
): Promise<RespiteServer> {
  const { settings, seedFile } = planOf(options);
  const { seed, log } = options;
  const controls = new Controls(options, fakeTimers);
  const freePorts = freePortsOf(options);
  const node = await EmbeddedNode.start({ controls, settings, seedFile, seed, log, prepare, freePorts });
  return viewOfServer(node, controls);
}
