import { readdirSync } from 'node:fs';

const files = readdirSync(new URL('samples', import.meta.url)).map((file) => file.replace(/\.ts$/, ''));

/**
 * One sample for each type, from the files in `samples/`. Expected values come from a real server.
 *
 * - `type`: what TYPE answers.
 * - `create(key)`: the commands that make a small value.
 * - `read(key)`, `content`: a read-only command, and its reply for that value.
 * - `encoding`, `digest`: what OBJECT ENCODING and DEBUG DIGEST-VALUE answer for it.
 * - `change(key)`, `notification`: a command that changes the value, and the class and name of its event, if any.
 * - `refusesCopy`: true if COPY answers with an error.
 * - `wrongType`: that command's error on a key of another type, if it is not the usual one.
 * - `shapes`: by a name of its own, each form that the type takes in memory. `memory.test.ts` weighs them all.
 */
export const SAMPLES = await Promise.all(files.map(async (file) => (await import(`./samples/${file}.ts`)).sample));

export const SHAPES = Object.assign({}, ...SAMPLES.map(({ shapes }) => shapes));
