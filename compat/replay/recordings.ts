import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { RespVersion } from '../../src/resp/reply.ts';
import { type Case, readCases } from './cases.ts';
import { type Player, SILENCE } from './play.ts';

/** A step, and what Redis answered in each protocol. */
export type RecordedStep = { readonly line: string } & Record<RespVersion, string>;
/** By the name of the case. */
export type Recording = Map<string, RecordedStep[]>;

const REPLY = '  ';
const RESP3_REPLY = '  3 ';

export const recordingPath = (stem: string): URL => new URL(`../recorded/${stem}.txt`, import.meta.url);

export async function record(stem: string, play: Player): Promise<void> {
  const recording: Recording = new Map();
  for (const testCase of readCases(stem)) recording.set(testCase.name, await recordCase(testCase, play));
  writeFileSync(recordingPath(stem), formatRecording(recording), 'latin1');
}

export async function recordCase(testCase: Case, play: Player): Promise<RecordedStep[]> {
  const [resp2, resp3] = [await play(testCase, 2), await play(testCase, 3)];
  return testCase.steps.map(({ line }, at) => {
    if (resp2[at] !== SILENCE && resp3[at] !== SILENCE) return { line, 2: resp2[at], 3: resp3[at] };
    throw new Error(`"${testCase.name}": no reply to "${line}" in RESP${resp2[at] === SILENCE ? 2 : 3}`);
  });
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

export function readRecording(stem: string): Recording {
  const path = recordingPath(stem);
  return parseRecording(existsSync(path) ? readFileSync(path, 'latin1') : '');
}

/** The names of the cases that were added, changed or removed since the recording. */
export function staleCases(cases: readonly Case[], recording: Recording): string[] {
  const linesOf = (steps?: readonly { line: string }[]): string | undefined =>
    steps?.map(({ line }) => line).join('\n');
  const written = new Map(cases.map(({ name, steps }) => [name, steps]));
  const names = new Set([...written.keys(), ...recording.keys()]);
  return [...names].filter((name) => linesOf(written.get(name)) !== linesOf(recording.get(name)));
}
