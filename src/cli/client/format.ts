import { quote } from '../../base/quoting.ts';
import { type AggregateType, isAggregate, pairsOf, type Reply } from './reply.ts';

// The five ways in which redis-cli prints a reply. Each hands its output over in pieces, because the whole of a large
// reply, once escaped, may be longer than a string can be.

export type Style = 'terminal' | 'raw' | 'json' | 'quoted-json' | 'csv';
type Emit = (bytes: string) => void;
type Escape = (bytes: string) => string;

export interface Format {
  readonly style: Style;
  /** These two apply to the raw style alone. */
  readonly betweenItems: string;
  readonly afterReply: string;
}

const PIECE_BYTES = 2 ** 16;
const MARKS: Readonly<Record<AggregateType, string>> = { array: ')', push: ')', set: '~', map: '#' };
const LABELS: Partial<Record<Reply['type'], string>> = {
  error: '(error) ',
  integer: '(integer) ',
  double: '(double) ',
  'big-number': '(big number) ',
  null: '(nil)',
};

const escapeBytes: Escape = (bytes) => quote(bytes).slice(1, -1);
const escapeJson: Escape = (bytes) => JSON.stringify(bytes).slice(1, -1);
const escapeTwice: Escape = (bytes) => escapeJson(escapeBytes(bytes));
const truthOf = ({ text }: Reply): string => String(text === 't');
const isString = ({ type }: Reply): boolean => type === 'bulk' || type === 'status' || type === 'verbatim';

function emitQuoted(bytes: string, escaped: Escape, emit: Emit): void {
  emit('"');
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) emit(escaped(bytes.slice(at, at + PIECE_BYTES)));
  emit('"');
}

function emitJoined<Item>(items: readonly Item[], separator: string, emit: Emit, each: (item: Item) => void): void {
  items.forEach((item, index) => {
    if (index > 0) emit(separator);
    each(item);
  });
}

function takesSeveralLines({ type, items }: Reply): boolean {
  return items.length > (type === 'map' ? 2 : 1) || (items.length > 0 && takesSeveralLines(items[items.length - 1]));
}

/** Leaves the last line open. */
function emitTerminal(reply: Reply, indent: string, emit: Emit): void {
  if (reply.type === 'bulk') return emitQuoted(reply.text, escapeBytes, emit);
  if (reply.type === 'boolean') return emit(`(${truthOf(reply)})`);
  if (!isAggregate(reply)) return emit((LABELS[reply.type] ?? '') + reply.text);
  const { type, items } = reply;
  if (items.length === 0) return emit(`(empty ${type === 'map' ? 'hash' : type})`);
  const step = type === 'map' ? 2 : 1;
  const width = String(items.length / step).length;
  const inner = indent + ' '.repeat(width + 2);
  for (let at = 0; at < items.length; at += step) {
    emit(`${at > 0 ? `\n${indent}` : ''}${String(at / step + 1).padStart(width)}${MARKS[type]} `);
    emitTerminal(items[at], inner, emit);
    if (type !== 'map') continue;
    emit(takesSeveralLines(items[at + 1]) ? ` => \n${inner}` : ' => ');
    emitTerminal(items[at + 1], inner, emit);
  }
}

export function emitRaw(reply: Reply, separator: string, emit: Emit): void {
  const emitItem = (item: Reply): void => emitRaw(item, separator, emit);
  if (reply.type === 'map')
    emitJoined(pairsOf(reply), separator, emit, (pair) => emitJoined(pair, ' ', emit, emitItem));
  else if (isAggregate(reply)) emitJoined(reply.items, separator, emit, emitItem);
  else if (reply.type === 'boolean') emit(`(${truthOf(reply)})`);
  else emit(reply.type === 'error' ? `${reply.text}\n` : reply.text);
}

function emitCsv(reply: Reply, emit: Emit): void {
  if (isAggregate(reply)) return emitJoined(reply.items, ',', emit, (item) => emitCsv(item, emit));
  if (reply.type === 'error') emit('ERROR,');
  if (reply.type === 'error' || isString(reply)) emitQuoted(reply.text, escapeBytes, emit);
  else if (reply.type === 'boolean') emit(truthOf(reply));
  else emit(reply.type === 'null' ? 'NULL' : reply.text);
}

function emitJson(reply: Reply, escaped: Escape, emit: Emit): void {
  if (reply.type === 'error') emit('error:');
  if (reply.type === 'error' || isString(reply)) return emitQuoted(reply.text, escaped, emit);
  if (reply.type === 'boolean') return emit(truthOf(reply));
  if (!isAggregate(reply)) return emit(reply.type === 'null' ? 'null' : reply.text);
  emit(reply.type === 'map' ? '{' : '[');
  if (reply.type === 'map') emitJoined(pairsOf(reply), ',', emit, (pair) => emitJsonMember(pair, escaped, emit));
  else emitJoined(reply.items, ',', emit, (item) => emitJson(item, escaped, emit));
  emit(reply.type === 'map' ? '}' : ']');
}

/** A key that is no string becomes a string that holds its JSON. */
function emitJsonMember([key, value]: [Reply, Reply], escaped: Escape, emit: Emit): void {
  if (isString(key) || key.type === 'error') emitJson(key, escaped, emit);
  else {
    emit('"');
    emitJson(key, escaped, (piece) => emit(escapeJson(piece)));
    emit('"');
  }
  emit(':');
  emitJson(value, escaped, emit);
}

const isInvalidation = ({ type, items }: Reply): boolean =>
  type === 'push' && items.length === 2 && items[0].text === 'invalidate' && items[1].type === 'array';

function emitInvalidation({ items: [, keys] }: Reply, emit: Emit): void {
  emit('-> invalidate: ');
  emitJoined(keys.items, ', ', emit, ({ text }) => emit(`'${escapeBytes(text)}'`));
}

export function emitReply(reply: Reply, { style, betweenItems, afterReply }: Format, emit: Emit): void {
  if (style === 'raw') emitRaw(reply, betweenItems, emit);
  else if (style === 'csv') emitCsv(reply, emit);
  else if (style !== 'terminal') emitJson(reply, style === 'json' ? escapeJson : escapeTwice, emit);
  else if (isInvalidation(reply)) emitInvalidation(reply, emit);
  else emitTerminal(reply, '', emit);
  emit(style === 'raw' ? afterReply : '\n');
}
