import assert from 'node:assert';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');

/** As GitHub derives them from the headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*?)\r?$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
}

function localLinksOf(page) {
  const text = proseOf(page).replace(/`[^`\n]*`/g, '');
  return [...text.matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => link).filter((link) => !/^[a-z]+:/.test(link));
}

/** Every link in the README and the manual must lead to a file, and a heading, that the installed package has. */
export function checkManual(folder) {
  const manual = readdirSync(join(folder, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
  const broken = ['README.md', ...manual.map((name) => join('docs', name))].flatMap((name) => {
    const page = join(folder, name);
    return localLinksOf(page)
      .filter((link) => !leadsSomewhere(page, link))
      .map((link) => `${name}: ${link}`);
  });
  assert.deepEqual(broken, [], `links that lead nowhere in the package:\n${broken.join('\n')}`);
}
