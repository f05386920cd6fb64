import { command } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { replyWith, type Structure } from '../shared/structured-reply.ts';

/** As MODULE LIST and HELLO show them. The path is empty, as it is for a module that is built into Redis. */
export const describeModules = ({ modules }: Engine): Structure =>
  modules.enabled.map(({ name, version }) => ({ name, ver: version, path: '', args: [] }));

export const moduleList = command({
  name: 'MODULE LIST',
  summary: 'Lists the modules that the server has.',
  since: '4.0.0',
  flags: ['admin', 'noscript'],
  tips: ['nondeterministic_output_order'],
  run: ({ engine, reply }) => replyWith(reply, describeModules(engine)),
});
