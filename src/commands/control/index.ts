import { LATEST_TIME } from '../../base/clock.ts';
import type { Call } from '../../engine/call.ts';
import type { CommandFamily } from '../../engine/definition.ts';
import { container } from '../shared/container.ts';
import { control, SINCE } from './control.ts';
import { controlDocs } from './docs.ts';
import { faultCommands } from './faults.ts';
import { status } from './status.ts';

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

const respite = container({ name: 'RESPITE', summary: 'Drives the clock and faults, for tests.', since: SINCE }, SINCE);

/** A server has it only if `enable-control-command` says so. */
export const controlFamily: CommandFamily = {
  group: 'server',
  docs: controlDocs,
  commands: [...respite, freeze, unfreeze, setTime, advance, ...faultCommands, status],
};
