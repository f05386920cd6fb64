import { ReplyError } from '../../base/errors.ts';
import { INT64_MAX } from '../../base/int64.ts';
import { command } from '../../engine/definition.ts';
import { Pause, type PauseScope } from '../../engine/pause.ts';
import { type Args, int64Of } from '../../resp/args.ts';
import { ABOUT_OTHERS } from './flags.ts';
import { hasOneOption } from './last-option.ts';

function readScope(args: Args): PauseScope {
  if (args.accept('ALL')) return 'all';
  if (args.accept('WRITE')) return 'write';
  throw new ReplyError('ERR CLIENT PAUSE mode must be WRITE or ALL');
}

const pause = command({
  name: 'CLIENT PAUSE',
  summary: 'Holds back all commands, or those that may write, for some time.',
  since: '3.0.0',
  flags: ABOUT_OTHERS,
  syntax: 'milliseconds:int [WRITE | ALL]',
  run(call) {
    const { args, db, engine, reply } = call;
    const duration = args.next();
    const scope = hasOneOption(call) ? readScope(args) : 'all';
    const milliseconds = int64Of(duration, 'ERR timeout is not an integer or out of range');
    if (milliseconds < 0) throw new ReplyError('ERR timeout is negative');
    if (BigInt(milliseconds) + BigInt(db.now) > INT64_MAX) throw new ReplyError('ERR timeout is out of range');
    engine.service(Pause).begin('client', scope, db.now + Number(milliseconds));
    reply.ok();
  },
});

const unpause = command({
  name: 'CLIENT UNPAUSE',
  summary: 'Ends CLIENT PAUSE early.',
  since: '6.2.0',
  flags: ABOUT_OTHERS,
  run({ engine, reply }) {
    engine.service(Pause).end('client');
    reply.ok();
  },
});

export const pauseCommands = [pause, unpause];
