import { badRequest } from './refusal.ts';

/** A request's URL. All text is latin1, one character a byte, so that an escape may stand for any byte. */
export interface Target {
  /** Still escaped. */
  readonly path: string;
  readonly token: string | undefined;
  /** The parameters other than `_token`, in order. One without `=` has no value. */
  readonly query: readonly (readonly [name: string, value: string | undefined])[];
}

export function unescaped(text: string): string {
  return text.replace(/%([0-9a-fA-F]{2})?/g, (_, digits: string | undefined) => {
    if (digits === undefined) throw badRequest('the URL has a % without two hexadecimal digits: write it as %25');
    return String.fromCharCode(Number.parseInt(digits, 16));
  });
}

const formValue = (text: string): string => unescaped(text.replaceAll('+', ' '));

export function targetOf(url: string): Target {
  const mark = url.indexOf('?');
  if (mark < 0) return { path: url, token: undefined, query: [] };
  const query: [string, string | undefined][] = [];
  let token: string | undefined;
  for (const pair of url.slice(mark + 1).split('&')) {
    const [, name, value] = /^([^=]*)(?:=(.*))?$/s.exec(pair) as (string | undefined)[];
    // A token has no spaces, and people paste one with its plus signs.
    if (name === '_token') token = unescaped(value ?? '');
    else if (name) query.push([formValue(name), value && formValue(value)]);
  }
  return { path: url.slice(0, mark), token, query };
}
