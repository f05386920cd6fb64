import { ReplyError } from '../../base/errors.ts';
import { command } from '../../engine/definition.ts';
import { AppendOnlyLog } from '../../persistence/aof/append-only-log.ts';

export const bgrewriteaof = command({
  name: 'BGREWRITEAOF',
  summary: 'Rewrites the AOF in the background, to make it smaller.',
  since: '1.0.0',
  flags: ['admin', 'noscript', 'no_async_loading'],
  run({ engine, reply }) {
    const aof = engine.service(AppendOnlyLog);
    if (aof.rewriting) throw new ReplyError('ERR Background append only file rewriting already in progress');
    if (!aof.canRewrite) {
      aof.schedule.requestNow();
      return reply.status('Background append only file rewriting scheduled');
    }
    try {
      aof.startRewrite();
    } catch {
      throw new ReplyError(
        "ERR Can't execute an AOF background rewriting. Please check the server logs for more information.",
      );
    }
    reply.status('Background append only file rewriting started');
  },
});
