import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { expect, test } from 'vitest';

// Required, because importing a package of this size makes Node scan all of it for exports.
const ts = createRequire(import.meta.url)('typescript');

const sources = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => ({ file: name.replaceAll(sep, '/'), text: readFileSync(join('src', name), 'utf8') }));

const LISTENS = /\.(?:on|once|onChange|subscribe|addListener|addEventListener)$|\bgates\.set$/;
/** A connection's object may listen to the connection that it owns, which nothing else sees. */
const OWN_CONNECTION = /^(?:this\.)?(?:socket|redis)\b/;

function attaches(call) {
  const callee = call.expression.getText();
  if (LISTENS.test(callee)) return !OWN_CONNECTION.test(callee);
  return callee.endsWith('.add') && (/\b(?:hooks|events)\./.test(callee) || call.arguments.some(ts.isFunctionLike));
}

/** The calls that making an instance runs: in fields, in the constructor, and in the methods that those call. */
function callsOfConstruction({ members }) {
  const calls = [];
  const methods = new Map(members.filter(ts.isMethodDeclaration).map((each) => [`this.${each.name.getText()}`, each]));
  function visit(node) {
    if (!node || ts.isFunctionLike(node)) return;
    if (ts.isCallExpression(node)) {
      calls.push(node);
      const method = methods.get(node.expression.getText());
      methods.delete(node.expression.getText());
      visit(method?.body);
    }
    ts.forEachChild(node, visit);
  }
  for (const member of members) visit(ts.isConstructorDeclaration(member) ? member.body : member.initializer);
  return calls;
}

function listenersOfConstructors({ file, text }) {
  if (!/\bclass /.test(text)) return [];
  const classes = ts
    .createSourceFile(file, text, ts.ScriptTarget.Latest, true)
    .statements.filter(ts.isClassDeclaration);
  const calls = classes.flatMap(callsOfConstruction).filter(attaches);
  return calls.map((call) => `${file}: ${call.expression.getText()}`);
}

test.each([
  'constructor(engine) { engine.hooks.tick.add(listener); }',
  'constructor({ config }) { config.onChange([], () => {}); }',
  'stop = this.faults.switched.add(() => {});',
  'constructor() { this.listen(); } listen() { signal.addEventListener("abort", this.stop); }',
])('a listener is noticed in %s', (members) => {
  expect(listenersOfConstructors({ file: 'sample.ts', text: `class Sample { ${members} }` })).toHaveLength(1);
});

test('no constructor attaches a listener', () => {
  expect(sources.flatMap(listenersOfConstructors)).toEqual([]);
});

const namesIn = (files, pattern) => files.flatMap(({ text }) => Array.from(text.matchAll(pattern), ([, name]) => name));
const commands = sources.filter(({ file }) => file.startsWith('commands/'));

test('commands define no service', () => {
  const services = new Set(namesIn(sources, /\bservice\((\w+)\)/g));
  expect(services).toContain('SlowLog');
  expect(namesIn(commands, /\bclass (\w+)/g).filter((name) => services.has(name))).toEqual([]);
});

test('commands install nothing', () => {
  expect(commands.length).toBeGreaterThan(0);
  const installs = ({ text }) => /\binstall\w*\(|\binfo\.add\(|\.onChange\(/.test(text);
  expect(commands.filter(installs).map(({ file }) => file)).toEqual([]);
});
