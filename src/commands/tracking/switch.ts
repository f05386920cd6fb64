import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Tracker, TrackingOptions } from '../../engine/tracking/tracker.ts';
import { Tracking } from '../../engine/tracking/tracking.ts';

const SWITCHES = ['BCAST', 'OPTIN', 'OPTOUT', 'NOLOOP'] as const;
const DISABLE_FIRST = 'before disabling tracking for this client, and then re-enabling it with a different mode.';

interface Request {
  redirect: number;
  readonly prefixes: string[];
  readonly switches: Set<(typeof SWITCHES)[number]>;
}

function readRequest({ args, engine }: Call): Request {
  const request: Request = { redirect: 0, prefixes: [], switches: new Set() };
  while (!args.done) {
    const name = args.acceptOneOf(SWITCHES);
    if (name) request.switches.add(name);
    else if (args.acceptWith('PREFIX')) request.prefixes.push(args.text());
    else if (args.acceptWith('REDIRECT')) {
      if (request.redirect !== 0) throw new ReplyError('ERR A client can only redirect to a single other client');
      request.redirect = args.integer();
      if (!engine.clients.has(request.redirect)) {
        throw new ReplyError('ERR The client ID you want redirect to does not exist');
      }
    } else throw syntaxError();
  }
  return request;
}

function chooseMode({ prefixes, switches }: Request, current?: TrackingOptions['mode']): TrackingOptions['mode'] {
  const [bcast, optin, optout] = [switches.has('BCAST'), switches.has('OPTIN'), switches.has('OPTOUT')];
  if (!bcast && prefixes.length > 0) throw new ReplyError('ERR PREFIX option requires BCAST mode to be enabled');
  if (current && bcast !== (current === 'bcast')) {
    throw new ReplyError(`ERR You can't switch BCAST mode on/off ${DISABLE_FIRST}`);
  }
  if (bcast && (optin || optout)) throw new ReplyError('ERR OPTIN and OPTOUT are not compatible with BCAST');
  if (optin && optout) throw new ReplyError("ERR You can't specify both OPTIN mode and OPTOUT mode");
  if ((optin && current === 'optout') || (optout && current === 'optin')) {
    throw new ReplyError(`ERR You can't switch OPTIN/OPTOUT mode ${DISABLE_FIRST}`);
  }
  if (optin || optout) return optin ? 'optin' : 'optout';
  return bcast ? 'bcast' : 'default';
}

/** In sorted order a prefix stands right before those that it covers, so one pass finds them all. */
function overlappingAmong(prefixes: readonly string[]): Set<string> {
  const overlapping = new Set<string>();
  let shortest: string | undefined;
  for (const prefix of prefixes.toSorted()) {
    if (shortest !== undefined && prefix.startsWith(shortest)) overlapping.add(shortest).add(prefix);
    else shortest = prefix;
  }
  return overlapping;
}

/** Two prefixes of one client must not match the same key, or it would hear of that key twice. */
function refuseOverlaps(prefixes: readonly string[], tracker: Tracker | undefined): void {
  const existing = [...(tracker?.prefixes ?? [])].sort();
  const overlapping = overlappingAmong(existing.concat(prefixes));
  const at = prefixes.findIndex((prefix) => overlapping.has(prefix));
  if (at < 0) return;
  const prefix = prefixes[at];
  const overlaps = (other: string): boolean => prefix.startsWith(other) || other.startsWith(prefix);
  const rival = existing.some(overlaps)
    ? `an existing prefix '${existing.find(overlaps)}'`
    : `another provided prefix '${prefixes.slice(at + 1).find(overlaps)}'`;
  throw new ReplyError(`ERR Prefix '${prefix}' overlaps with ${rival}. Prefixes for a single client must not overlap.`);
}

export const clientTracking = command({
  name: 'CLIENT TRACKING',
  summary: 'Turns on or off the messages that tell a client when its cached keys have changed.',
  since: '6.0.0',
  flags: ['noscript', 'loading', 'stale'],
  syntax: '(ON | OFF) [REDIRECT client-id:int] [PREFIX prefix]... [BCAST] [OPTIN] [OPTOUT] [NOLOOP]',
  run(call) {
    const { args, client, engine, reply } = call;
    const tracking = engine.service(Tracking);
    const state = args.next();
    const request = readRequest(call);
    if (state.is('ON')) {
      const { redirect, prefixes, switches } = request;
      const mode = chooseMode(request, tracking.of(client)?.options.mode);
      refuseOverlaps(prefixes, tracking.of(client));
      tracking.enable(client, { mode, redirect, noLoop: switches.has('NOLOOP') }, prefixes);
    } else if (state.is('OFF')) tracking.disable(client);
    else throw syntaxError();
    reply.ok();
  },
});

export const clientCaching = command({
  name: 'CLIENT CACHING',
  summary: "Says whether the next command's keys are tracked, in OPTIN or OPTOUT mode.",
  since: '6.0.0',
  flags: ['noscript', 'loading', 'stale'],
  syntax: '(YES | NO)',
  run({ args, client, engine, reply }) {
    const tracker = engine.service(Tracking).of(client);
    if (!tracker) {
      throw new ReplyError(
        'ERR CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled',
      );
    }
    const answer = args.acceptOneOf(['YES', 'NO']);
    if (!answer) throw syntaxError();
    const mode = answer === 'YES' ? 'optin' : 'optout';
    if (tracker.options.mode !== mode) {
      throw new ReplyError(
        `ERR CLIENT CACHING ${answer} is only valid when tracking is enabled in ${mode.toUpperCase()} mode.`,
      );
    }
    tracker.excepted = true;
    reply.ok();
  },
});
