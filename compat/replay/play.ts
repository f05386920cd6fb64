import { createHash } from 'node:crypto';
import type { Release } from '../../src/engine/dialects/releases.ts';
import type { RespVersion } from '../../src/resp/reply.ts';
import { RespiteTarget } from '../servers/respite.ts';
import type { Target } from '../servers/target.ts';
import { COMPARISONS } from '../wire/comparisons.ts';
import { type Connection, PATIENCE_MS } from '../wire/connection.ts';
import { render, type Value } from '../wire/value.ts';
import type { Case, Step } from './cases.ts';

/**
 * Runs a case from a clean start. Gives each step's rendered reply, or '' for a step that compares nothing. Once a reply
 * is not the `expected` one, it no longer waits long for others.
 */
export type Player = (testCase: Case, protocol: RespVersion, expected?: readonly string[]) => Promise<string[]>;

export const SILENCE = 'silence';
/** A longer reply is kept as its beginning and a digest. */
const LONGEST_REPLY = 2000;
const PATIENCE_FOR_SILENCE_MS = 100;
const PATIENCE_AFTER_FAILURE_MS = 500;

export const playerOn =
  (target: Target): Player =>
  async (testCase, protocol, expected) => {
    await target.reset();
    return play(target, testCase, protocol, expected);
  };

/** A new server for each case: that is quicker than a reset, and relies on none of the commands under test. */
export const playerInProcess =
  (release: Release | 'none', modules?: string): Player =>
  async (testCase, protocol, expected) => {
    const target = await RespiteTarget.start(release, modules);
    try {
      await target.settle();
      return await play(target, testCase, protocol, expected);
    } finally {
      await target.stop();
    }
  };

/** Stops at a reply that never comes, because later replies would belong to other steps. */
async function play(
  target: Target,
  { steps }: Case,
  protocol: RespVersion,
  expected?: readonly string[],
): Promise<string[]> {
  const connections = new Map<string, Connection>();
  let patience = PATIENCE_MS;
  const saved = new Map<string, string>();
  const fillIn = (word: string): string => word.replace(/<(\w+)>/g, (whole, name) => saved.get(name) ?? whole);

  async function perform({ action, words, connection: name }: Step): Promise<Value | undefined> {
    if (action === 'sleep') return void (await target.sleep(Number(words[1])));
    const connection = connections.get(name) ?? (await target.connect(protocol));
    connections.set(name, connection);
    if (action !== 'read') connection.send([words.map(fillIn)]);
    return action === 'send' ? void (await target.settle()) : target.nextReply(connection, patience);
  }

  const outcomes: string[] = [];
  for (const step of steps) {
    if (expected?.[outcomes.length] === SILENCE) patience = PATIENCE_FOR_SILENCE_MS;
    const reply = await perform(step);
    if (reply?.type === 'silence') return [...outcomes, SILENCE];
    if (reply && step.saveAs) saved.set(step.saveAs, reply.text);
    const compared = reply && step.comparison !== 'ignore';
    outcomes.push(compared ? abbreviate(render(COMPARISONS[step.comparison](reply))) : '');
    if (expected && outcomes.at(-1) !== expected[outcomes.length - 1]) patience = PATIENCE_AFTER_FAILURE_MS;
  }
  return outcomes;
}

function abbreviate(text: string): string {
  if (text.length <= LONGEST_REPLY) return text;
  const digest = createHash('sha256').update(text).digest('hex').slice(0, 16);
  return `${text.slice(0, 200)}... ${text.length} characters, sha256 ${digest}`;
}
