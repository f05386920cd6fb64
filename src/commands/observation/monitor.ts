import { ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { Monitors } from '../../observation/monitors.ts';

export const monitor = command({
  name: 'MONITOR',
  summary: 'Streams every command that the server runs, apart from administrative ones.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'loading', 'stale'],
  run({ client, engine, reply }) {
    if (engine.executor.nested) throw new ReplyError("ERR MONITOR isn't allowed for DENY BLOCKING client");
    if (client.monitoring || client.type === 'replica') return;
    engine.service(Monitors).add(client);
    reply.ok();
  },
});
