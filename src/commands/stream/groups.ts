import { ReplyError } from '../../base/errors.ts';
import type { Int64 } from '../../base/int64.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import type { Args } from '../../resp/args.ts';
import { StreamId } from '../../types/stream/id.ts';
import { StreamValue } from '../../types/stream/stream.ts';
import { container } from '../shared/container.ts';
import { type GroupPlace, noSuchGroup } from './delivery.ts';
import { boundOf, idOf } from './ids.ts';
import { subcommandSyntaxError } from './subcommand-syntax.ts';

/** The words of XGROUP CREATE and XGROUP SETID with every option once. */
const MAX_CREATE_WORDS = 8;
const MAX_SETID_WORDS = 7;

const keyRequired = (): ReplyError =>
  new ReplyError(
    'ERR The XGROUP subcommand requires the key to exist. ' +
      'Note that for CREATE you may want to use the MKSTREAM option to create an empty stream automatically.',
  );

function editStream({ db }: Call, key: Slice): StreamValue {
  const stream = db.collections.findForWrite(key, StreamValue);
  if (!stream) throw keyRequired();
  return stream;
}

function editGroup(call: Call, key: Slice, name: string): GroupPlace {
  const stream = editStream(call, key);
  const group = stream.groups.get(name);
  if (!group) throw noSuchGroup(key, name);
  return { key, stream, group };
}

function readOptions(args: Args, takesMakeStream: boolean): { makesStream: boolean; entriesRead: Int64 | undefined } {
  let makesStream = false;
  let entriesRead: Int64 = -1;
  while (!args.done) {
    if (takesMakeStream && args.accept('MKSTREAM')) makesStream = true;
    else if (args.acceptWith('ENTRIESREAD')) entriesRead = args.int64();
    else throw subcommandSyntaxError(args);
    if (entriesRead < -1) throw new ReplyError('ERR value for ENTRIESREAD must be positive or -1');
  }
  return { makesStream, entriesRead: entriesRead === -1 ? undefined : entriesRead };
}

/** A group cannot have read more entries than its stream has ever had. */
function capped({ engine }: Call, stream: StreamValue, entriesRead: Int64 | undefined): Int64 | undefined {
  const tooMany = entriesRead !== undefined && entriesRead > stream.entriesAdded;
  return tooMany && engine.dialect.traits.capsEntriesRead ? stream.entriesAdded : entriesRead;
}

const create = command({
  name: 'XGROUP CREATE',
  summary: 'Creates a consumer group that reads on from an id.',
  since: '5.0.0',
  flags: ['write', 'denyoom'],
  syntax: "key group (id | '$') [MKSTREAM] [ENTRIESREAD entries-read:int]",
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    const [key, name, idWord] = args.take(3);
    const { makesStream, entriesRead } = readOptions(args, true);
    const existing = db.collections.findForWrite(key, StreamValue);
    if (!existing && !makesStream) throw keyRequired();
    if (args.count > MAX_CREATE_WORDS) throw subcommandSyntaxError(args);
    const id = idWord.is('$') ? (existing?.lastId ?? StreamId.MIN) : idOf(idWord);
    const stream = existing ?? db.collections.findOrCreate(key, StreamValue);
    if (stream.groups.get(name.toString())) throw new ReplyError('BUSYGROUP Consumer Group name already exists');
    stream.groups.add(name.toString(), id, capped(call, stream, entriesRead));
    db.collections.changed(stream, 'xgroup-create');
    reply.ok();
  },
});

const setid = command({
  name: 'XGROUP SETID',
  summary: 'Sets the id from which a consumer group reads on.',
  since: '5.0.0',
  flags: ['write'],
  syntax: "key group (id | '$') [ENTRIESREAD entries-read:int]",
  keys: ['RW update'],
  run(call) {
    const { args, db, reply } = call;
    const [key, name, idWord] = args.take(3);
    const { entriesRead } = readOptions(args, false);
    const { stream, group } = editGroup(call, key, name.toString());
    if (args.count > MAX_SETID_WORDS) throw subcommandSyntaxError(args);
    group.lastId = idWord.is('$') ? stream.lastId : boundOf(idWord);
    group.entriesRead = capped(call, stream, entriesRead);
    db.collections.changed(stream, 'xgroup-setid');
    reply.ok();
  },
});

const destroy = command({
  name: 'XGROUP DESTROY',
  summary: 'Deletes a consumer group, with its consumers and pending entries.',
  since: '5.0.0',
  flags: ['write'],
  syntax: 'key group',
  keys: ['RW delete'],
  run(call) {
    const { args, db, reply } = call;
    const stream = editStream(call, args.next());
    const group = stream.groups.get(args.text());
    reply.flag(group !== undefined);
    if (!group) return;
    stream.groups.delete(group);
    db.collections.changed(stream, 'xgroup-destroy');
  },
});

const createConsumer = command({
  name: 'XGROUP CREATECONSUMER',
  summary: 'Adds a consumer to a group.',
  since: '6.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'key group consumer',
  keys: ['RW insert'],
  run(call) {
    const { args, db, reply } = call;
    const { stream, group } = editGroup(call, args.next(), args.text());
    const name = args.text();
    if (group.consumer(name)) return reply.flag(false);
    group.addConsumer(name, db.now);
    db.collections.changed(stream, 'xgroup-createconsumer');
    reply.flag(true);
  },
});

const deleteConsumer = command({
  name: 'XGROUP DELCONSUMER',
  summary: 'Removes a consumer from a group, and counts the pending entries that go with it.',
  since: '5.0.0',
  flags: ['write'],
  syntax: 'key group consumer',
  keys: ['RW delete'],
  run(call) {
    const { args, db, reply } = call;
    const { stream, group } = editGroup(call, args.next(), args.text());
    const consumer = group.consumer(args.text());
    reply.integer(consumer?.pending.size ?? 0);
    if (!consumer) return;
    group.deleteConsumer(consumer);
    db.collections.changed(stream, 'xgroup-delconsumer');
  },
});

export const groupCommands = [
  ...container({ name: 'XGROUP', summary: "Manages a stream's consumer groups.", since: '5.0.0' }, '5.0.0'),
  ...[create, setid, destroy, createConsumer, deleteConsumer],
];
