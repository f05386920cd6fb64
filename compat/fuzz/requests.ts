import type { Argument } from '../../src/engine/syntax.ts';
import type { Words } from '../wire/connection.ts';
import type { Dice } from './dice.ts';
import type { ArgumentGenerators } from './tuning.ts';

const isDuration = ({ name }: Argument): boolean => /seconds|^ttl$/.test(name);

/** Whether a number in the wrong place could become a time to live. */
export const takesTime = (syntax: readonly Argument[]): boolean =>
  syntax.some((argument) => isDuration(argument) || takesTime(argument.children ?? []));

/** Makes the arguments of one request by walking its command's syntax. */
export class RequestBuilder {
  private readonly words: string[] = [];
  /** Lists in one request tend to be equally long: keys and their count, their weights, their ids. */
  private readonly listLength: number;

  constructor(
    private readonly dice: Dice,
    private readonly generators: ArgumentGenerators,
  ) {
    this.listLength = dice.pick([1, 1, 2, 2, 3, 4]);
  }

  build(syntax: readonly Argument[]): string[] {
    for (const argument of syntax) this.add(argument);
    return this.words;
  }

  private add(argument: Argument): void {
    const { dice, words } = this;
    if (argument.optional && dice.chance(0.6)) return;
    const count = argument.multiple ? this.listLength + Number(dice.chance(0.03)) : 1;
    for (let i = 0; i < count; i++) {
      const { token } = argument;
      if (token !== undefined && (i === 0 || argument.multipleToken)) {
        words.push(dice.chance(0.1) ? token.toLowerCase() : token);
      }
      this.addValue(argument);
    }
  }

  private addValue(argument: Argument): void {
    const { name, type, children = [] } = argument;
    if (type === 'pure-token') return;
    if (Object.hasOwn(this.generators, name)) this.words.push(...[this.generators[name](this.dice)].flat());
    else if (type === 'block') this.build(children);
    else if (type === 'oneof') this.add(this.dice.pick(children));
    else this.words.push(this.defaultValue(argument));
  }

  private defaultValue(argument: Argument): string {
    const { dice } = this;
    const { name, type } = argument;
    const unitsASecond = /milli|^ttl$/.test(name) ? 1000 : 1;
    if (type === 'key') return dice.key();
    if (type === 'unix-time') return dice.instant(unitsASecond);
    if (isDuration(argument)) return dice.duration(unitsASecond);
    if (/^num(keys|fields)$/.test(name) && dice.chance(0.97)) return String(this.listLength);
    if (type === 'integer') return dice.integer();
    if (type === 'double') return dice.float();
    return type === 'pattern' ? dice.pattern() : dice.word();
  }
}

/** Damages arguments. With `keepPlaces`, no word moves and no number appears. */
export function mutate(dice: Dice, args: Words, keepPlaces: boolean): Words {
  const at = dice.below(args.length);
  const inPlace = [() => args.slice(0, at), () => [...args, dice.junk()], () => args.toSpliced(at, 1, dice.junk())];
  const moving = [
    () => args.toSpliced(at, 1),
    () => args.toSpliced(at, 1, dice.integer()),
    () => args.toSpliced(at, 0, dice.pick(args) ?? dice.word()),
    () => [...args, ...args.slice(at, at + 2)],
  ];
  return dice.pick(keepPlaces ? inPlace : [...inPlace, ...moving])();
}
