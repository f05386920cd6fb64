import type { Command } from '../../src/engine/command.ts';
import type { CommandTable } from '../../src/engine/command-table.ts';
import type { CommandGroup } from '../../src/engine/groups.ts';
import type { Words } from '../wire/connection.ts';
import { COMMON_WORDS, type Dice } from './dice.ts';
import { mutate, RequestBuilder, takesTime } from './requests.ts';
import { isHazard } from './safety.ts';
import { inScript } from './scripted.ts';
import type { ArgumentGenerators, CommandTuning, FuzzFamily } from './tuning.ts';

/** One command, or a transaction. A blocking command is only sent in a transaction, where it cannot block. */
export interface Action {
  readonly commands: readonly Words[];
  readonly ending?: 'EXEC' | 'DISCARD';
}

interface Candidate {
  readonly command: Command;
  readonly tuning: CommandTuning;
  readonly generators: ArgumentGenerators;
}

const ACTIONS_A_SEQUENCE = 150;
const MUTATION_RATE = 0.08;
const TRANSACTION_RATE = 0.04;
const SCRIPT_RATE = 0.1;
/** Weights are rounded to the nearest step. */
const WEIGHT_STEP = 0.1;

export const commandsOf = ({ commands, ending }: Action): readonly Words[] =>
  ending ? [['MULTI'], ...commands, [ending]] : commands;

export const tuningOf = (families: readonly FuzzFamily[], name: string): CommandTuning | undefined =>
  families.find(({ commands }) => commands?.[name])?.commands?.[name];

function fillKeys(dice: Dice, families: readonly FuzzFamily[], suffix: number): Words[] {
  const several = (make: (index: number) => string | Words): string[] => dice.times(dice.between(1, 7), make).flat();
  const member = (): string => dice.pick(COMMON_WORDS);
  const small = (): string => String(dice.between(-3, 9));
  return [
    ['SET', `string${suffix}`, dice.chance(0.5) ? small() : dice.word()],
    ['PFADD', `hll${suffix}`, ...several(member)],
    ['RPUSH', `list${suffix}`, ...several(member)],
    ['SADD', `set${suffix}`, ...several(dice.pick([member, small]))],
    ['HSET', `hash${suffix}`, ...several(() => [member(), dice.word()])],
    ['ZADD', `zset${suffix}`, ...several(() => [small(), member()])],
    ['GEOADD', `geo${suffix}`, ...several(() => [small(), small(), member()])],
    ...dice.times(dice.between(1, 4), (at) => ['XADD', `stream${suffix}`, `${at + 1}-${dice.below(3)}`, 'a', member()]),
    ...families.flatMap(({ newType }) => newType?.fill(dice, `${newType.name}${suffix}`) ?? []),
  ];
}

/** Makes random sequences of the commands in a table. */
export class SequenceGenerator {
  /** Each as often as its weight says. */
  private readonly candidates: Candidate[];

  constructor(
    private readonly table: CommandTable,
    private readonly families: readonly FuzzFamily[],
    private readonly dice: Dice,
    groups?: readonly CommandGroup[],
  ) {
    for (const { groups: [group] = [], newType } of families) {
      if (newType) dice.keyKinds = { ...dice.keyKinds, [group]: newType.name };
    }
    const commands = table
      .all(table.names)
      .filter(({ group, definition }) => definition.run && (groups?.includes(group) ?? true));
    this.candidates = commands.flatMap((command) => this.candidatesFor(command));
    if (this.candidates.length === 0) throw new Error('these groups have no command to fuzz');
  }

  next(): Action[] {
    const { dice } = this;
    const setUp = [1, 2].flatMap((suffix) => fillKeys(dice, this.families, suffix)).filter(() => dice.chance(0.85));
    for (const family of this.families) setUp.push(...(family.setUp?.(dice) ?? []));
    return [
      ...setUp.filter(([name]) => this.table.get(name)).map((words) => ({ commands: [words] })),
      ...dice.times(ACTIONS_A_SEQUENCE, () => this.action()).filter(({ commands }) => commands.length > 0),
    ];
  }

  private candidatesFor(command: Command): Candidate[] {
    const { name } = command.definition;
    const isDataGroup = command.group === 'generic' || command.group in this.dice.keyKinds;
    const carriesData = isDataGroup && !command.has('admin') && !name.endsWith(' HELP');
    const tuning = tuningOf(this.families, name) ?? (carriesData ? {} : undefined);
    if (!tuning || tuning.exclude) return [];
    const ofGroup = this.families.filter(({ groups }) => groups?.includes(command.group));
    const generators = Object.assign({}, ...ofGroup.map((family) => family.arguments), tuning.arguments);
    return Array(Math.ceil((tuning.weight ?? 1) / WEIGHT_STEP)).fill({ command, tuning, generators });
  }

  private action(): Action {
    const { dice, candidates } = this;
    const first = dice.pick(candidates);
    // Redis 7.2 does not flag WAIT as blocking, but it blocks all the same.
    const blocks = first.command.has('blocking') || first.command.name.startsWith('wait');
    if (!blocks && !dice.chance(TRANSACTION_RATE)) return { commands: this.request(first) };
    if (!this.table.get('multi')) return { commands: [] };
    const chosen = [first, ...dice.times(dice.below(3), () => dice.pick(candidates))];
    const queued = chosen.filter(({ command }) => !command.has('never_queued'));
    return { commands: queued.flatMap((each) => this.request(each)), ending: dice.chance(0.95) ? 'EXEC' : 'DISCARD' };
  }

  /** One request with its prelude, or none if it must not be sent. */
  private request({ command, tuning, generators }: Candidate): Words[] {
    const { dice } = this;
    dice.group = command.group;
    const valid = tuning.generate?.(dice) ?? new RequestBuilder(dice, generators).build(command.syntax);
    const args = dice.chance(MUTATION_RATE) ? mutate(dice, valid, takesTime(command.syntax)) : valid;
    const words = [...command.definition.name.split(' '), ...args];
    if (isHazard(words) || tuning.skip?.(words)) return [];
    const request = dice.chance(SCRIPT_RATE) ? inScript(dice, words) : words;
    return tuning.prelude ? [tuning.prelude, request] : [request];
  }
}
