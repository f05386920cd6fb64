import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { askReportFields, readReportFields } from '../../compat/replay/report-fields.ts';
import { RespiteTarget } from '../../compat/servers/respite.ts';
import { RELEASE_NAMES } from '../../src/engine/dialects/releases.ts';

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

const namesIn = (text) => [...text.matchAll(/`([\w.-]+)`/g)].map(([, name]) => name);

test.each(RELEASE_NAMES)(
  'under %s, the fields are those of the release, but for those that the manual lists',
  async (release) => {
    const respite = await RespiteTarget.start(release);
    onTestFinished(() => respite.stop());
    // The form of a commit's hash depends on the build.
    const [ours, real] = [await askReportFields(respite), readReportFields(release)].map((lines) =>
      lines.filter((line) => !/^INFO (TLS|Scripting) | redis_git_sha1 /.test(line)),
    );
    const [ofAll, ofOthers] = ['compatibility', 'releases'].map((page) => readFileSync(`docs/${page}.md`, 'utf8'));
    const listed = namesIn(
      ofAll.match(/^\| These fields of `INFO`: .*? \|/gm).join() + ofOthers.match(/these fields of the other.*?\n\n/s),
    );
    const isListed = (line) => line.split(' ').some((word) => listed.includes(word));
    expect(real.filter((line) => !ours.includes(line) && !isListed(line))).toEqual([]);
    // Respite's own fields are those that no release has.
    const nameOf = (line) =>
      line
        .split(' ')
        .slice(0, line.startsWith('INFO') ? 3 : -1)
        .join(' ');
    const ofAny = new Set(RELEASE_NAMES.flatMap(readReportFields).map(nameOf));
    expect(ours.filter((line) => ofAny.has(nameOf(line)) && !real.includes(line))).toEqual([]);
  },
);
