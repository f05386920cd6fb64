import { LATEST_TIME } from '../../base/clock.ts';
import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { type CommandDefinition, type CommandFamily, command } from '../../engine/definition.ts';
import { FaultGate } from '../../faults/fault-gate.ts';
import { type FaultEffect, fullNameOf, LONGEST_DELAY_MS, MOST_FAULTS } from '../../faults/faults.ts';
import type { Args } from '../../resp/args.ts';
import { container } from '../shared/container.ts';
import { controlDocs } from './docs.ts';

/** It is Respite's own, and is there whichever release is emulated. */
const SINCE = '1.0.0';
/** A fault keeps its pattern and its message. */
const LONGEST_WORD = 4096;

function control(name: string, summary: string, syntax: string, run: (call: Call) => void): CommandDefinition {
  return command({
    name: `RESPITE ${name}`,
    summary,
    since: SINCE,
    flags: ['admin', 'noscript', 'loading', 'stale', 'no_multi'],
    syntax,
    run(call) {
      if (call.engine.config.values['enable-control-command'] === 'local' && !call.client.link.local) {
        throw new ReplyError('ERR RESPITE is allowed only from this host, because enable-control-command is local');
      }
      run(call);
      call.reply.ok();
    },
  });
}

/** Time stands still during a command, so the clock changes right after this one, before its reply is sent. */
function changeClock({ engine }: Call, change: () => void): void {
  const stopListening = engine.hooks.unitEnded.add(() => {
    stopListening();
    change();
    engine.executor.readClock();
  });
}

const freeze = control('FREEZE', 'Stops the clock.', '', (call) => changeClock(call, () => call.engine.clock.freeze()));

const unfreeze = control('UNFREEZE', 'Lets the clock run on from where it stands.', '', (call) =>
  changeClock(call, () => call.engine.clock.unfreeze()),
);

const setTime = control('SETTIME', 'Sets the clock.', 'unix-time-milliseconds:time', (call) => {
  const time = call.args.integerBetween(0, LATEST_TIME);
  changeClock(call, () => call.engine.clock.set(time));
});

const advance = control('ADVANCE', 'Moves the clock forward.', 'milliseconds:int', (call) => {
  const milliseconds = call.args.integerBetween(0, LATEST_TIME - call.engine.clock.now());
  changeClock(call, () => call.engine.clock.advance(milliseconds));
});

function shortText(args: Args): string {
  if (args.peek().length > LONGEST_WORD) throw new ReplyError(`ERR argument is longer than ${LONGEST_WORD} bytes`);
  return args.text();
}

function readEffect(args: Args): FaultEffect {
  if (args.accept('ERROR')) return { kind: 'error', message: shortText(args) };
  if (args.accept('DELAY')) return { kind: 'delay', milliseconds: args.integerBetween(1, LONGEST_DELAY_MS) };
  if (args.accept('DROP')) return { kind: 'drop', afterRunning: args.accept('AFTER') };
  throw syntaxError();
}

const fault = control(
  'FAULT',
  'Makes matching commands fail, wait or lose their connection.',
  '(ERROR message | DELAY milliseconds:int | DROP [AFTER]) [COMMAND name] [KEY pattern:pattern] [TIMES count:int]',
  ({ args, engine }) => {
    const effect = readEffect(args);
    let name: string | undefined;
    let keyPattern: string | undefined;
    let times = Infinity;
    while (!args.done) {
      if (args.accept('COMMAND')) name = shortText(args);
      else if (args.accept('KEY')) keyPattern = shortText(args);
      else if (args.accept('TIMES')) times = args.integerBetween(1, Number.MAX_SAFE_INTEGER);
      else throw syntaxError();
    }
    if (name !== undefined && !engine.commands.get(fullNameOf(name)))
      throw new ReplyError(`ERR there is no command '${name}'`);
    const { faults } = engine.service(FaultGate);
    if (faults.size >= MOST_FAULTS) throw new ReplyError(`ERR at most ${MOST_FAULTS} faults can be in force`);
    faults.add({ command: name, keyPattern, times, effect });
  },
);

const clearFaults = control('CLEARFAULTS', 'Removes all faults.', '', ({ engine }) =>
  engine.service(FaultGate).faults.clear(),
);

const respite = container({ name: 'RESPITE', summary: 'Drives the clock and faults, for tests.', since: SINCE }, SINCE);

/** A server has it only if `enable-control-command` says so. */
export const controlFamily: CommandFamily = {
  group: 'server',
  docs: controlDocs,
  commands: [...respite, freeze, unfreeze, setTime, advance, fault, clearFaults],
};
