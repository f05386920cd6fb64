import type { CommandFamily } from '../../engine/definition.ts';
import { arop } from './aggregate.ts';
import { cursorCommands } from './cursor.ts';
import { arrayDocs } from './docs.ts';
import { argrep } from './grep.ts';
import { arinfo } from './info.ts';
import { readCommands } from './read.ts';
import { writeCommands } from './write.ts';

export const arrayFamilies: CommandFamily[] = [
  {
    group: 'array',
    newGroup: { title: 'Arrays', category: 'array', categoryAfter: 'string' },
    docs: arrayDocs,
    commands: [...writeCommands, ...readCommands, ...cursorCommands, arop, argrep, arinfo],
  },
];
