import { messageOf, ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { Saver } from '../../persistence/saver.ts';

function idleSaver(engine: Engine): Saver {
  const saver = engine.service(Saver);
  if (saver.inProgress) throw new ReplyError('ERR Background save already in progress');
  return saver;
}

export function saveOrRefuse(saver: Saver): void {
  try {
    saver.save();
  } catch (error) {
    throw new ReplyError(`ERR cannot save the snapshot: ${messageOf(error)}`);
  }
}

const save = command({
  name: 'SAVE',
  summary: 'Writes the snapshot file while all clients wait.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'no_async_loading', 'no_multi'],
  run({ engine, reply }) {
    saveOrRefuse(idleSaver(engine));
    reply.ok();
  },
});

const bgsave = command({
  name: 'BGSAVE',
  summary: 'Writes the snapshot file while clients are served.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'no_async_loading'],
  syntax: '[SCHEDULE]',
  run({ args, engine, reply }) {
    // Redis needs SCHEDULE while it rewrites its log. Here the two can run side by side.
    args.accept('SCHEDULE');
    args.expectEnd();
    const saver = idleSaver(engine);
    // A snapshot must not hold half of a transaction.
    if (engine.executor.nested) {
      saver.scheduled = true;
      return reply.status('Background saving scheduled');
    }
    void saver.saveInBackground();
    reply.status('Background saving started');
  },
});

const lastsave = command({
  name: 'LASTSAVE',
  summary: 'Returns the Unix time of the latest snapshot that succeeded.',
  since: '1.0.0',
  flags: ['loading', 'stale', 'fast'],
  categories: ['admin', 'dangerous'],
  tips: ['nondeterministic_output'],
  run: ({ engine, reply }) => reply.integer(engine.service(Saver).lastSaveAt),
});

export const savingCommands = [save, bgsave, lastsave];
