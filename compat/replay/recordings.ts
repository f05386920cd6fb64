import { isDeepStrictEqual } from 'node:util';
import type { Release } from '../../src/engine/dialects/releases.ts';
import type { RespVersion } from '../../src/resp/reply.ts';
import { type Case, readCases } from './cases.ts';
import { type Player, SILENCE } from './play.ts';
import { BASE_RELEASE, readRecorded, writeRecorded } from './recorded-files.ts';
import { caseFilterFor } from './releases.ts';

/** A step, and what Redis answered in each protocol. */
export type RecordedStep = { readonly line: string } & Record<RespVersion, string>;
/** By the name of the case. */
export type Recording = Map<string, RecordedStep[]>;

const REPLY = '  ';
const RESP3_REPLY = '  3 ';

/** In the recording of another release, a step's line starts with its number. Only those that differ are there. */
const NUMBERED = /^(\d+): (.*)$/;

export const casesFor = (stem: string, release: Release): Case[] => readCases(stem).filter(caseFilterFor(release));

/** The base release must have been recorded first. */
export async function record(stem: string, play: Player, release: Release): Promise<void> {
  const recording: Recording = new Map();
  for (const testCase of casesFor(stem, release)) recording.set(testCase.name, await recordCase(testCase, play));
  const stored = release === BASE_RELEASE ? recording : differencesFrom(readRecording(stem, BASE_RELEASE), recording);
  writeRecorded(stem, release, formatRecording(stored));
}

function differencesFrom(base: Recording, recording: Recording): Recording {
  const differences: Recording = new Map();
  for (const [name, steps] of recording) {
    const differs = (step: RecordedStep, at: number): boolean => !isDeepStrictEqual(step, base.get(name)?.[at]);
    const numbered = steps.flatMap((step, at) =>
      differs(step, at) ? { ...step, line: `${at + 1}: ${step.line}` } : [],
    );
    if (numbered.length > 0) differences.set(name, numbered);
  }
  return differences;
}

/** A reply that never comes is recorded as such, and ends the case. */
export async function recordCase(testCase: Case, play: Player): Promise<RecordedStep[]> {
  const [resp2, resp3] = [await play(testCase, 2), await play(testCase, 3)];
  if (resp2.includes(SILENCE) || resp3.includes(SILENCE)) console.warn(`"${testCase.name}" waits for a reply in vain.`);
  return testCase.steps.map(({ line }, at) => ({ line, 2: resp2[at] ?? '', 3: resp3[at] ?? '' }));
}

export function formatRecording(recording: Recording): string {
  const formatStep = ({ line, 2: resp2, 3: resp3 }: RecordedStep): string =>
    `${line}\n${resp2 ? `${REPLY}${resp2}\n` : ''}${resp3 === resp2 ? '' : `${RESP3_REPLY}${resp3}\n`}`;
  return [...recording].map(([name, steps]) => `## ${name}\n${steps.map(formatStep).join('')}`).join('\n');
}

export function parseRecording(text: string): Recording {
  const recording: Recording = new Map();
  let steps: RecordedStep[] = [];
  for (const line of text.split(/\r?\n/)) {
    const last = steps[steps.length - 1];
    if (line.startsWith('## ')) {
      steps = [];
      recording.set(line.slice(3), steps);
    } else if (line.startsWith(RESP3_REPLY)) last[3] = line.slice(RESP3_REPLY.length);
    else if (line.startsWith(REPLY)) last[2] = last[3] = line.slice(REPLY.length);
    else if (line !== '') steps.push({ line, 2: '', 3: '' });
  }
  return recording;
}

/** The cases in which a release answers otherwise than the base release. */
export const differingCases = (stem: string, release: Release): string[] => [
  ...parseRecording(readRecorded(stem, release)).keys(),
];

/** What a release answered in the cases that concern it. */
export function readRecording(stem: string, release: Release): Recording {
  const recording = parseRecording(readRecorded(stem, BASE_RELEASE));
  if (release === BASE_RELEASE) return recording;
  const concerned = new Set(casesFor(stem, release).map(({ name }) => name));
  for (const name of recording.keys()) if (!concerned.has(name)) recording.delete(name);
  for (const [name, differences] of parseRecording(readRecorded(stem, release))) {
    const steps = recording.get(name) ?? [];
    for (const step of differences) {
      const [, number, line] = NUMBERED.exec(step.line) as RegExpExecArray;
      steps[Number(number) - 1] = { ...step, line };
    }
    recording.set(name, steps);
  }
  return recording;
}

/** The names of the cases that were added, changed or removed since the recording. */
export function staleCases(cases: readonly Case[], recording: Recording): string[] {
  const linesOf = (steps?: readonly { line: string }[]): string | undefined =>
    steps?.map(({ line }) => line).join('\n');
  const written = new Map(cases.map(({ name, steps }) => [name, steps]));
  const names = new Set([...written.keys(), ...recording.keys()]);
  return [...names].filter((name) => linesOf(written.get(name)) !== linesOf(recording.get(name)));
}
