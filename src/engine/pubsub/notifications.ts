import type { Slice } from '../../bytes/slice.ts';
import { GENERIC_EVENTS, STRING_EVENTS } from '../../store/events.ts';
import type { Engine } from '../engine.ts';
import { PubSub } from './pubsub.ts';
import { publishSubkeyEvents } from './subkey-notifications.ts';

/** The classes of `notify-keyspace-events` that belong to no type of collection. */
const COMMON_CLASSES = [
  { letter: 'g', names: GENERIC_EVENTS },
  { letter: '$', names: STRING_EVENTS },
  { letter: 'x', names: ['expired'] },
  { letter: 'e', names: ['evicted'] },
];

function eventsOf({ types }: Engine, letters: string): Set<string> {
  const ofTypes = types.all.flatMap(({ events }) => [events, { letter: 'g', names: events.generic ?? [] }]);
  const classes = [...COMMON_CLASSES, ...ofTypes];
  return new Set(classes.flatMap(({ letter, names }) => (letters.includes(letter) ? names : [])));
}

/** Returns the functions that stop it. */
function publishKeyEvents(engine: Engine, letters: string): (() => void)[] {
  const pubsub = engine.service(PubSub);
  const { changed, created, missed, overwritten } = engine.keyspace.events;
  const wanted = eventsOf(engine, letters);
  const [byKey, byEvent] = [letters.includes('K'), letters.includes('E')];
  function notify(db: number, key: Slice, event: string): void {
    if (byKey) pubsub.deliver('channel', key.toStringAfter(`__keyspace@${db}__:`), event);
    if (byEvent) pubsub.deliver('channel', `__keyevent@${db}__:${event}`, key);
  }
  const stops = [changed.add((db, key, event) => wanted.has(event) && notify(db, key, event))];
  if (letters.includes('n')) stops.push(created.add((db, key) => notify(db, key, 'new')));
  if (letters.includes('m')) stops.push(missed.add((db, key) => notify(db, key, 'keymiss')));
  if (letters.includes('o')) stops.push(overwritten.add((db, key) => notify(db, key, 'overwritten')));
  if (letters.includes('c')) {
    stops.push(overwritten.add((db, key, typeChanged) => typeChanged && notify(db, key, 'type_changed')));
  }
  return stops;
}

/** Publishes what happens to keys, while `notify-keyspace-events` asks for it and anybody subscribes. */
export function installNotifications(engine: Engine): void {
  const pubsub = engine.service(PubSub);
  const stops: (() => void)[] = [];
  function follow(): void {
    const letters = engine.config.values['notify-keyspace-events'];
    for (const stop of stops.splice(0)) stop();
    if (!pubsub.hasAudience) return;
    if (/[KE]/.test(letters)) stops.push(...publishKeyEvents(engine, letters));
    if (/[STIV]/.test(letters)) stops.push(publishSubkeyEvents(engine, letters, eventsOf(engine, letters)));
  }
  pubsub.audienceChanged.add(follow);
  engine.modules.loaded.add(follow);
  engine.config.onChange(['notify-keyspace-events'], follow);
}
