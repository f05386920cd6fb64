import { command } from '../../engine/definition.ts';
import type { Tracker } from '../../engine/tracking/tracker.ts';
import { Tracking } from '../../engine/tracking/tracking.ts';

function flagsOf({ options: { mode, noLoop }, excepted, redirectBroken }: Tracker): string[] {
  const flags = ['on'];
  if (mode !== 'default') flags.push(mode);
  if (excepted && mode !== 'default') flags.push(mode === 'optin' ? 'caching-yes' : 'caching-no');
  if (noLoop) flags.push('noloop');
  if (redirectBroken) flags.push('broken_redirect');
  return flags;
}

export const clientGetredir = command({
  name: 'CLIENT GETREDIR',
  summary: "Returns the id of the client that gets this one's invalidations: 0 for itself, -1 without tracking.",
  since: '6.0.0',
  flags: ['noscript', 'loading', 'stale'],
  run: ({ client, engine, reply }) => reply.integer(engine.service(Tracking).of(client)?.options.redirect ?? -1),
});

export const clientTrackinginfo = command({
  name: 'CLIENT TRACKINGINFO',
  summary: "Returns the connection's tracking options.",
  since: '6.2.0',
  flags: ['noscript', 'loading', 'stale'],
  run({ client, engine, reply }) {
    const tracker = engine.service(Tracking).of(client);
    const flags = tracker ? flagsOf(tracker) : ['off'];
    reply.map(3);
    reply.bulk('flags');
    reply.set(flags.length);
    for (const flag of flags) reply.bulk(flag);
    reply.bulk('redirect');
    reply.integer(tracker?.options.redirect ?? -1);
    reply.bulk('prefixes');
    reply.bulks([...(tracker?.prefixes ?? [])].sort());
  },
});
