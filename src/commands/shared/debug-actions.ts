import type { Call } from '../../engine/call.ts';

/** A subcommand of DEBUG. Redis keeps these out of its command table. */
export interface DebugAction {
  /** In upper case. */
  readonly name: string;
  /** DEBUG checks the number of arguments against it. */
  readonly syntax?: string;
  readonly summary: string;
  /** The cursor of `args` stands after the action's name. */
  run(call: Call): void;
}

/** A service to which each family adds its DEBUG subcommands when it is installed. */
export class DebugActions {
  readonly byName = new Map<string, DebugAction>();

  add(...actions: DebugAction[]): void {
    for (const action of actions) this.byName.set(action.name, action);
  }
}
