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
