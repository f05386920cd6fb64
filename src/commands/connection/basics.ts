import { ReplyError, wrongArity } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { ALWAYS_ALLOWED } from './flags.ts';

const ping = command({
  name: 'PING',
  summary: 'Answers PONG, or the message.',
  since: '1.0.0',
  flags: ['fast'],
  syntax: '[message]',
  tips: ['request_policy:all_shards', 'response_policy:all_succeeded'],
  run({ args, client, reply }) {
    if (args.remaining > 1) throw wrongArity('ping');
    // In RESP2 a subscriber expects everything in the shape of a message.
    if (client.type === 'pubsub' && reply.protocol === 2) reply.bulks(['pong', args.done ? '' : args.next()]);
    else if (args.done) reply.status('PONG');
    else reply.bulk(args.next());
  },
});

const echo = command({
  name: 'ECHO',
  summary: 'Answers with the message.',
  since: '1.0.0',
  flags: ['loading', 'stale', 'fast'],
  syntax: 'message',
  run: ({ args, reply }) => reply.bulk(args.next()),
});

const quit = command({
  name: 'QUIT',
  summary: 'Closes the connection once its replies are sent.',
  since: '1.0.0',
  flags: [...ALWAYS_ALLOWED, 'never_queued'],
  arity: -1,
  run({ client, reply }) {
    reply.ok();
    client.link.closeAfterReply();
  },
});

const reset = command({
  name: 'RESET',
  summary: 'Puts the connection back in the state of a new one.',
  since: '6.2.0',
  flags: [...ALWAYS_ALLOWED, 'never_queued'],
  run({ client, engine, reply }) {
    if (client.type === 'replica' || client.type === 'master') {
      throw new ReplyError('ERR can only reset normal client connections');
    }
    engine.discardTransaction(client);
    // The library's name and version stay: the same library is still at the other end.
    client.db = engine.keyspace.databases[0];
    client.name = '';
    client.touches = true;
    client.evictable = true;
    client.replyMode = 'on';
    client.loggedIn = !engine.requiresLogin;
    client.reply.protocol = 2;
    engine.hooks.clientReset.run(client);
    reply.status('RESET');
  },
});

export const basicCommands = [ping, echo, quit, reset];
