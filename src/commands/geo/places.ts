import { syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import { command } from '../../engine/definition.ts';
import { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { addMembers, readAddOptions, type ScoredMember } from '../sorted-set/add.ts';
import { readPoint, readUnit, UNIT_SYNTAX } from './arguments.ts';
import { distanceBetween, formatDistance } from './distance.ts';
import { geohashOf, type Point, pointOf, scoreOf } from './geohash.ts';
import { replyWithPoint } from './search-results.ts';

const geoadd = command({
  name: 'GEOADD',
  summary: 'Puts named places into a sorted set, with their positions as scores.',
  since: '3.2.0',
  flags: ['write', 'denyoom'],
  syntax: 'key [NX | XX] [CH] (longitude:float latitude:float member)...',
  keys: ['RW update'],
  run(call) {
    const { args, db, reply, log } = call;
    const key = args.next();
    const options = readAddOptions(args, ['NX', 'XX', 'CH']);
    if (args.done || args.remaining % 3 !== 0 || (options.NX && options.XX)) throw syntaxError();
    const keyAndOptions = args.words.slice(1, args.position);
    const entries: ScoredMember[] = [];
    while (!args.done) entries.push({ score: scoreOf(readPoint(call)), member: args.next() });
    const { added, changed } = addMembers(db, key, entries, options);
    reply.integer(options.CH ? changed : added);
    if (changed === 0 || !log.active) return;
    log.insteadAll(['ZADD', ...keyAndOptions, ...entries.flatMap(({ score, member }) => [score, member])]);
  },
});

function locate(set: SortedSetValue | undefined, member: Slice): Point | undefined {
  const score = set?.scoreOf(member);
  return score === undefined ? undefined : pointOf(score);
}

/** Reads `key member...`. */
function locateAll({ args, db }: Call): (Point | undefined)[] {
  const set = db.collections.findForRead(args.next(), SortedSetValue);
  return args.rest().map((member) => locate(set, member));
}

const geopos = command({
  name: 'GEOPOS',
  summary: 'Tells the longitude and latitude of places.',
  since: '3.2.0',
  flags: ['readonly'],
  syntax: 'key [member...]',
  keys: ['RO access'],
  run(call) {
    const { reply } = call;
    const points = locateAll(call);
    reply.array(points.length);
    for (const point of points) {
      if (point) replyWithPoint(call, point);
      else reply.nullArray();
    }
  },
});

const geohash = command({
  name: 'GEOHASH',
  summary: 'Tells the positions of places as standard geohashes.',
  since: '3.2.0',
  flags: ['readonly'],
  syntax: 'key [member...]',
  keys: ['RO access'],
  run(call) {
    const points = locateAll(call);
    call.reply.array(points.length);
    for (const point of points) call.reply.bulkOrNull(point && geohashOf(point));
  },
});

const geodist = command({
  name: 'GEODIST',
  summary: 'Measures the distance between two places.',
  since: '3.2.0',
  flags: ['readonly'],
  syntax: `key first second [${UNIT_SYNTAX}]`,
  keys: ['RO access'],
  run({ args, db, reply }) {
    const [key, first, second] = args.take(3);
    if (args.remaining > 1) throw syntaxError();
    const unit = args.done ? 1 : readUnit(args);
    const set = db.collections.findForRead(key, SortedSetValue);
    const from = locate(set, first);
    const to = locate(set, second);
    reply.bulkOrNull(from && to && formatDistance(distanceBetween(from, to) / unit));
  },
});

export const placeCommands = [geoadd, geopos, geohash, geodist];
