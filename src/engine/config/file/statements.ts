import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ConfigurationError, messageOf } from '../../../base/errors.ts';
import { matchesGlob } from '../../../base/glob.ts';
import { splitText } from '../encoding.ts';
import { type Statement, statementError } from '../startup.ts';
import { linesOf, readFileText } from './text.ts';

const MAX_STATEMENTS = 20_000;
const MAX_INCLUDED_FILES = 256;
const MAX_LINE_LENGTH = 64 * 1024;
const WILDCARD = /[*?[]/;

/** The words of a line, and none for a comment. Undefined if its quotes are wrong. */
export const wordsOfLine = (line: string): string[] | undefined => (/^\s*(#|$)/.test(line) ? [] : splitText(line));

export function parseStatements(text: string, fileName: string): Statement[] {
  return linesOf(text).flatMap((line, index) => {
    const place = `${fileName}:${index + 1}`;
    if (line.length > MAX_LINE_LENGTH) throw new ConfigurationError(`${place}: the line is longer than 64 KiB`);
    const words = wordsOfLine(line);
    if (!words) throw new ConfigurationError(`${place}: a quote is not closed, or has no space after it`);
    return words.length === 0 ? [] : { name: words[0], words: words.slice(1), place };
  });
}

/** Puts the statements of each included file in the place of its `include`. */
export function expandIncludes(statements: readonly Statement[]): Statement[] {
  const expansion = new Expansion();
  expansion.add(statements, []);
  return expansion.statements;
}

class Expansion {
  readonly statements: Statement[] = [];
  /** As in Redis, a relative path starts from the latest `dir`. */
  private folder = '.';
  private files = 0;

  add(statements: readonly Statement[], openFiles: readonly string[]): void {
    for (const statement of statements) {
      const name = statement.name.toLowerCase();
      if (name === 'dir') this.folder = resolve(this.folder, statement.words[0] ?? '');
      if (name === 'include') this.include(statement, openFiles);
      else if (this.statements.push(statement) > MAX_STATEMENTS) {
        throw statementError(statement, `there are more than ${MAX_STATEMENTS} settings`);
      }
    }
  }

  private include(statement: Statement, openFiles: readonly string[]): void {
    if (statement.words.length !== 1) throw statementError(statement, 'takes one path');
    const [pattern] = statement.words;
    const attempt = <Result>(work: () => Result): Result => {
      try {
        return work();
      } catch (error) {
        throw statementError(statement, messageOf(error));
      }
    };
    const whole = resolve(this.folder, pattern);
    for (const path of WILDCARD.test(pattern) ? attempt(() => pathsMatching(whole)) : [whole]) {
      if (openFiles.includes(path)) throw statementError(statement, `${path} includes itself`);
      if (++this.files > MAX_INCLUDED_FILES)
        throw statementError(statement, `more than ${MAX_INCLUDED_FILES} files are included`);
      const text = attempt(() => readFileText(path));
      this.add(parseStatements(text, path), [...openFiles, path]);
    }
  }
}

/** In alphabetical order. As in a shell, a wildcard skips names that start with a dot. */
function pathsMatching(pattern: string): string[] {
  if (existsSync(pattern)) return [pattern];
  if (!WILDCARD.test(pattern)) return [];
  const last = basename(pattern);
  return pathsMatching(dirname(pattern))
    .filter((folder) => statSync(folder).isDirectory())
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => matchesGlob(last, name) && (last.startsWith('.') || !name.startsWith('.')))
        .sort()
        .map((name) => join(folder, name)),
    );
}
