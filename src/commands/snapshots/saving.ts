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
  summary: 'Writes the RDB file while all clients wait.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'no_async_loading', 'no_multi'],
  run({ engine, reply }) {
    saveOrRefuse(idleSaver(engine));
    reply.ok();
  },
});

/** Returns the reply, which tells what there was to cancel. */
function cancelSave(saver: Saver): string {
  if (saver.inProgress) {
    saver.cancel();
    return 'Background saving cancelled';
  }
  if (!saver.scheduled) throw new ReplyError('ERR Background saving is currently not in progress or scheduled');
  saver.scheduled = false;
  return 'Scheduled background saving cancelled';
}

const bgsave = command({
  name: 'BGSAVE',
  summary: 'Writes the RDB file in the background.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'no_async_loading'],
  options: { CANCEL: { valkey: '8.1.0' } },
  syntax: '[SCHEDULE | CANCEL]',
  run({ args, engine, reply }) {
    if (args.accept('CANCEL')) {
      args.expectEnd();
      return reply.status(cancelSave(engine.service(Saver)));
    }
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
