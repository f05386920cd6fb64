import { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Entry } from '../../store/records.ts';
import { comparePlaces, outermost } from '../../types/json/compare.ts';
import type { JsonDocument } from '../../types/json/document.ts';
import type { JsonNode } from '../../types/json/node.ts';
import { flatText } from '../../types/json/text.ts';
import { expectEnd, findForWrite, matchesOf, noKey, optionalWord, pathOf, WRITES } from './shared.ts';

/** `items` are in the order of the document. The last go first, so that no removal moves those that are left to do. */
function removeItems(document: JsonDocument, items: readonly JsonNode[]): void {
  for (let last = items.length - 1; last >= 0; ) {
    const array = items[last].parent as JsonNode;
    const isSibling = ({ parent }: JsonNode) => parent?.depth === array.depth && comparePlaces(parent, array) === 0;
    let first = last;
    while (first > 0 && isSibling(items[first - 1])) first--;
    let next = first;
    const isRemoved = (position: number): boolean => items[next].position === position && ++next > 0;
    document.removeItems(
      document.current(array) as JsonNode,
      items[first].position,
      items[last].position + 1,
      isRemoved,
    );
    last = first - 1;
  }
}

/** Returns how many values it removed. None of the matches is the root. */
function remove(document: JsonDocument, matches: readonly JsonNode[]): number {
  const nodes = outermost(matches);
  const members = new Set(nodes.filter(({ parent }) => parent?.isObject));
  // Members go in the order of the matches, which decides the order of those that stay.
  for (const match of matches) if (members.delete(match)) document.removeMember(document.current(match) as JsonNode);
  removeItems(
    document,
    nodes.filter(({ parent }) => parent?.isArray),
  );
  return nodes.length;
}

function deleteValues(call: Call): void {
  const { args, db, reply } = call;
  const key = args.next();
  const document = findForWrite(call, key);
  if (!document) return reply.integer(0);
  const path = pathOf(call, optionalWord(args));
  const isRoot = path.steps.length === 0;
  const count = isRoot ? 1 : remove(document, matchesOf(call, document, path));
  if (count > 0 && (isRoot || !document.root.firstChild))
    db.keys.deleteFound(db.keys.findEvenIfExpired(key) as Entry, 'json.del');
  else if (count > 0) db.collections.changed(document, 'json.del');
  reply.integer(count);
}

const del = command({
  name: 'JSON.DEL',
  summary: 'Removes the values at a path, and the key if nothing is left.',
  since: '1.0.0',
  ...WRITES,
  syntax: 'key [path]',
  arity: -2,
  run: deleteValues,
});

const forget = command({ ...del, name: 'JSON.FORGET', summary: 'Does what JSON.DEL does.' });

/** The text that JSON.CLEAR puts in a value's place, if it changes that value. */
function clearedText(node: JsonNode): string | undefined {
  if (node.isNumber) return Number(node.number) === 0 ? undefined : '0';
  if (!node.firstChild) return undefined;
  return node.isObject ? '{}' : '[]';
}

const clear = command({
  name: 'JSON.CLEAR',
  summary: 'Empties the arrays and objects at a path, and sets the numbers to 0.',
  since: '2.0.0',
  ...WRITES,
  syntax: 'key [path]',
  arity: -2,
  run(call) {
    const { args, db, reply } = call;
    const [key, word] = [args.next(), optionalWord(args)];
    expectEnd(call);
    const document = findForWrite(call, key);
    if (!document) throw noKey();
    const targets = outermost(matchesOf(call, document, pathOf(call, word)).filter(clearedText));
    for (const target of targets) {
      const node = document.current(target) as JsonNode;
      document.replace(node, flatText(Slice.from(clearedText(node) as string)));
    }
    if (targets.length > 0) db.collections.changed(document, 'json.clear');
    reply.integer(targets.length);
  },
});

export const deleteCommands = [del, forget, clear];
