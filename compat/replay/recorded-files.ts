import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { Release } from '../../src/engine/dialects/releases.ts';

/** Its recordings are whole. Those of any other release, in a folder of its name, hold only what differs from them. */
export const BASE_RELEASE = 'redis-8.8' satisfies Release;

const pathOf = (stem: string, release: Release): URL =>
  new URL(`../recorded/${release === BASE_RELEASE ? '' : `${release}/`}${stem}.txt`, import.meta.url);

/** A missing file is empty. */
export function readRecorded(stem: string, release: Release): string {
  const path = pathOf(stem, release);
  return existsSync(path) ? readFileSync(path, 'latin1') : '';
}

export function writeRecorded(stem: string, release: Release, text: string): void {
  const path = pathOf(stem, release);
  if (text === '') return rmSync(path, { force: true });
  mkdirSync(new URL('.', path), { recursive: true });
  writeFileSync(path, text, 'latin1');
}

/** In place of its facts, for something of the base release that another lacks. */
const ABSENT = 'absent';

/** Stores a line for each name whose facts are not the base release's. */
export function writeFacts(stem: string, release: Release, facts: ReadonlyMap<string, string>): void {
  const base = release === BASE_RELEASE ? new Map<string, string>() : readFacts(stem, BASE_RELEASE);
  const differing = [...new Set([...facts.keys(), ...base.keys()])].filter(
    (name) => facts.get(name) !== base.get(name),
  );
  const lines = differing.map((name) => `${name} ${facts.get(name) ?? ABSENT}\n`);
  writeRecorded(stem, release, lines.sort().join(''));
}

export function readFacts(stem: string, release: Release): Map<string, string> {
  const lines = [BASE_RELEASE, release].flatMap((each) => [...readRecorded(stem, each).matchAll(/^(\S+) (.*)$/gm)]);
  const facts = new Map(lines.map(([, name, text]) => [name, text]));
  return new Map([...facts].filter(([, text]) => text !== ABSENT));
}
