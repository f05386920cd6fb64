import { messageOf, ReplyError } from '../../base/errors.ts';
import type { DebugAction } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { Disk } from '../../persistence/disk.ts';
import { loadRdbSync } from '../../persistence/load.ts';
import { Loading, loadingError } from '../../persistence/loading.ts';
import { Payloads } from '../../persistence/payloads.ts';
import { Saver } from '../../persistence/saver.ts';
import { snapshotPath } from '../../persistence/startup.ts';
import type { Args } from '../../resp/args.ts';
import type { Keyspace } from '../../store/keyspace.ts';
import type { Entry } from '../../store/records.ts';
import { saveOrRefuse } from './saving.ts';

const RELOAD_OPTIONS = ['MERGE', 'NOFLUSH', 'NOSAVE'] as const;
type ReloadOptions = ReadonlySet<(typeof RELOAD_OPTIONS)[number]>;

function readReloadOptions(args: Args): ReloadOptions {
  const options = new Set<(typeof RELOAD_OPTIONS)[number]>();
  while (!args.done) {
    const option = args.acceptOneOf(RELOAD_OPTIONS);
    if (!option) throw new ReplyError('ERR DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.');
    options.add(option);
  }
  return options;
}

/** Adds the server's keys to those of the file, which wins where `merges` allows both to have one. */
function carryOver(current: Keyspace, loaded: Keyspace, merges: boolean): void {
  for (const db of current.databases) {
    const target = loaded.databases[db.number];
    for (const entry of db.keys.all()) {
      const key = db.keys.nameOf(entry);
      if (target.keys.findEvenIfExpired(key) && !merges)
        throw new Error('the file holds a key that exists, and MERGE was not given');
      if (target.keys.findEvenIfExpired(key)) continue;
      const collection = db.collections.ofAnyType(entry)?.clone();
      const copy = collection
        ? target.collections.store(key, collection, 'restore')
        : target.strings.set(key, db.strings.of(entry));
      const deadline = db.keys.deadlineOf(entry);
      if (deadline !== undefined) target.keys.setDeadline(copy as Entry, deadline);
    }
  }
}

function loadAgain(engine: Engine, options: ReloadOptions): void {
  const name = snapshotPath(engine);
  try {
    loadRdbSync(engine, engine.service(Disk).chunksSync(name), {
      name,
      keepsExpired: engine.expiryMode !== 'remove',
      libraryPolicy: options.has('NOFLUSH') ? (options.has('MERGE') ? 'replace' : 'append') : 'flush',
      beforeAdopting: (loaded) => options.has('NOFLUSH') && carryOver(engine.keyspace, loaded, options.has('MERGE')),
    });
  } catch (error) {
    engine.logger.warning(messageOf(error));
    throw new ReplyError('ERR Error trying to load the RDB dump, check server logs.');
  }
}

const reload: DebugAction = {
  name: 'RELOAD',
  syntax: '[option...]',
  summary:
    'Saves the snapshot file unless NOSAVE, and loads it. NOFLUSH keeps other keys; MERGE lets the file replace some.',
  run({ args, engine, log, reply }) {
    const options = readReloadOptions(args);
    const saver = engine.service(Saver);
    if (engine.service(Loading).active) throw loadingError();
    if (!options.has('NOSAVE')) saveOrRefuse(saver);
    log.skip();
    loadAgain(engine, options);
    if (!options.has('NOFLUSH')) saver.countAsSaved();
    engine.logger.notice('DB reloaded by DEBUG RELOAD');
    reply.ok();
  },
};

const skipChecksums: DebugAction = {
  name: 'SET-SKIP-CHECKSUM-VALIDATION',
  syntax: '(0 | 1)',
  summary: 'With 1, lets RESTORE take a payload whose checksum is wrong.',
  run({ args, engine, reply }) {
    engine.service(Payloads).verifiesChecksums = args.integer() === 0;
    reply.ok();
  },
};

export const reloadActions = [reload, skipChecksums];
