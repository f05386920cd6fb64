import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { askReportFields, readReportFields } from '../../compat/replay/report-fields.ts';
import { RespiteTarget } from '../../compat/servers/respite.ts';

async function fieldsOf(command) {
  const respite = await RespiteTarget.start('redis-8.8');
  onTestFinished(() => respite.stop());
  const both = [await askReportFields(respite), readReportFields('redis-8.8')];
  return both.map((lines) => lines.filter((line) => line.startsWith(command)));
}

test("INFO has each of Redis's fields in its section and form, or the manual lists it as absent", async () => {
  const [ours, redis] = await fieldsOf('INFO');
  const manual = readFileSync(new URL('../../docs/compatibility.md', import.meta.url), 'utf8');
  const absent = /^\| These fields of `INFO`: (.*?) \|/gm;
  const listed = [...manual.matchAll(absent)].flatMap(([, names]) => names.match(/\w+/g));
  const missing = redis.filter((line) => !ours.includes(line)).map((line) => line.split(' ')[2]);
  expect(missing.sort()).toEqual(listed.sort());
});

test("MEMORY STATS has Redis's fields, in its order and with its types", async () => {
  const [ours, redis] = await fieldsOf('MEMORY');
  expect(ours).toEqual(redis);
});
