import { readdirSync, readFileSync } from 'node:fs';
import { type Case, parseCases } from './cases.ts';
import { parseRecording, type Recording } from './recordings.ts';

// These cases were recorded from Redis 8.8.0 with the real modules, which no package of Redis has. So they are only
// replayed. Never change a recording here by hand, or from Respite's own replies.

const FOLDER = new URL('../modules/', import.meta.url);

const read = (path: string): string => readFileSync(new URL(path, FOLDER), 'latin1');

export const moduleStems = (): string[] =>
  readdirSync(new URL('cases/', FOLDER)).map((file) => file.replace(/\.cases$/, ''));

export const readModuleCases = (stem: string): Case[] => parseCases(read(`cases/${stem}.cases`), `${stem}.cases`);

export const readModuleRecording = (stem: string): Recording => parseRecording(read(`recorded/${stem}.txt`));
