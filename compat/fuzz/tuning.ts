import { readdirSync } from 'node:fs';
import type { CommandGroup } from '../../src/engine/groups.ts';
import type { Comparison } from '../wire/comparisons.ts';
import type { Words } from '../wire/connection.ts';
import type { Value } from '../wire/value.ts';
import type { Dice } from './dice.ts';

/** Makes the word for one argument, or several words. */
export type ArgumentGenerator = (dice: Dice) => string | Words;
/** By the argument's name in the command's syntax. */
export type ArgumentGenerators = Readonly<Record<string, ArgumentGenerator>>;
/** Reduces a reply to what both servers must agree on. It never sees an error: those are compared exactly. */
export type Normalizer = (reply: Value, words: Words) => Value;

export interface CommandTuning {
  /** Why the command is never sent. */
  readonly exclude?: string;
  /** Why this request, valid or mutated, is not sent. `words` begins with the command's name. */
  skip?(words: Words): string | false | undefined;
  /** A command that is sent just before it. */
  readonly prelude?: Words;
  readonly arguments?: ArgumentGenerators;
  /** All words after the name, in place of those from the syntax. */
  generate?(dice: Dice): Words;
  readonly compare?: Comparison | Normalizer;
  /** How often it is picked. The default is 1. */
  readonly weight?: number;
}

/** A command that reads data back, and how to compare its reply. */
export interface Probe {
  readonly words: Words;
  readonly compare?: CommandTuning['compare'];
}

/** A type that only its family knows. Every other family's commands then meet keys of it too. */
export interface FuzzType {
  /** What TYPE answers. Its keys are named after it. */
  readonly name: string;
  /** Commands that give a key its first value. */
  fill(dice: Dice, key: string): Words[];
  /** The probes that show all of a value. */
  contents(key: string): Probe[];
}

/** The default export of each file in `families/`. */
export interface FuzzFamily {
  /** The groups whose commands `arguments` applies to. */
  readonly groups?: readonly CommandGroup[];
  /** The type that the first of those groups works on. */
  readonly newType?: FuzzType;
  readonly arguments?: ArgumentGenerators;
  /** By name, such as `GET` or `OBJECT ENCODING`. A command outside the data groups is sent only if it is named here. */
  readonly commands?: Readonly<Record<string, CommandTuning>>;
  /** Commands that open a sequence, after those that fill keys of every type. */
  setUp?(dice: Dice): readonly Words[];
}

export async function loadFamilies(): Promise<FuzzFamily[]> {
  const folder = new URL('./families/', import.meta.url);
  const files = readdirSync(folder).filter((file) => file.endsWith('.ts'));
  const modules = await Promise.all(files.sort().map((file) => import(new URL(file, folder).href)));
  return modules.flatMap((module) => module.default ?? []);
}
