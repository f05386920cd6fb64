import type { Int64 } from '../../base/int64.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Modules } from '../../engine/modules.ts';
import { ensure, FIRST_VERSION_WITH_CHECKSUM, FormatError, Opcode, Type, ValkeyOpcode } from '../../rdb/format.ts';
import type { RdbInput, Reading } from '../../rdb/input.ts';
import { ModuleInput, moduleIdOf } from '../../rdb/module-format.ts';
import { StringHolder } from '../../rdb/string-holder.ts';
import { formatOfHeader, HEADER_BYTES } from '../../rdb/versions.ts';
import type { Collection } from '../../store/collection.ts';
import type { Database } from '../../store/database.ts';
import type { Keyspace } from '../../store/keyspace.ts';
import { type TypeRegistry, unknownModule } from '../../types/type-registry.ts';
import { describeKey } from './describe-key.ts';
import { skipKeyMetadata } from './key-metadata.ts';
import { ValueReader } from './value-reader.ts';

/**
 * Aux fields beyond this many are dropped. Redis 4 and 5 wrote each cached script as one, so there can be any number.
 */
const MAX_AUX_FIELDS = 1000;

export interface ReaderOptions {
  readonly types: TypeRegistry;
  readonly modules: Modules;
  readonly keepsExpired: boolean;
  readonly verifiesChecksum: boolean;
}

/** Reads one RDB into a keyspace that serves nobody yet. */
export class RdbFileReader {
  readonly aux = new Map<string, string>();
  /** The source code of each library of functions, and the offset in the file of the first. */
  readonly libraries: string[] = [];
  librariesOffset = 0;
  /** Each puts in place what a module keeps outside the keyspace. */
  readonly moduleRestores: (() => void)[] = [];
  expiredKeys = 0;
  private db: Database;
  private isValkeys = false;
  private readonly keyHolder = new StringHolder();
  private readonly valueHolder = new StringHolder();
  /** The latest type or opcode, and the key of the collection that is being read. */
  private type = 0;
  private key = new Slice();
  // These hold what the opcodes so far have said about the next key.
  private deadline: Int64 | undefined = undefined;
  private idleSeconds: number | undefined = undefined;
  private frequency: number | undefined = undefined;
  private requiredMetadata: string | undefined = undefined;

  constructor(
    private readonly input: RdbInput,
    private readonly keyspace: Keyspace,
    private readonly options: ReaderOptions,
  ) {
    this.db = keyspace.databases[0];
  }

  *read(): Reading<void> {
    const { input } = this;
    const format = yield* input.step(() => formatOfHeader(input.raw(HEADER_BYTES, this.valueHolder).toString()));
    const values = new ValueReader(input, format, this.keyspace.state.options.context, this.options.types);
    this.isValkeys = format.magic === 'VALKEY';
    const readRecord = (): boolean => this.readRecord();
    for (;;) {
      yield* input.steps(Infinity, readRecord);
      if (this.type === Opcode.end) break;
      if (this.type === Opcode.moduleData) yield* this.readModuleRecord();
      else this.add(this.key, yield* this.readCollection(values));
      this.keyspace.tidy();
    }
    if (format.version < FIRST_VERSION_WITH_CHECKSUM) return;
    const computed = input.checksum();
    const stated = BigInt.asUintN(64, BigInt(yield* input.step(() => input.int64())));
    const accepted = stated === computed || stated === 0n || !this.options.verifiesChecksum;
    ensure(accepted, 'the checksum does not match, so some byte before it is damaged');
  }

  private *readCollection(values: ValueReader): Reading<Collection> {
    try {
      return yield* values.read(this.type);
    } catch (error) {
      throw error instanceof FormatError ? this.faultAt(this.key, error.message) : error;
    }
  }

  private *readModuleRecord(): Reading<void> {
    const { input } = this;
    const { name, version } = yield* input.step(() => moduleIdOf(input.unsigned()));
    const record = this.options.modules.recordNamed(name);
    if (!record) throw unknownModule(name);
    ensure(
      version === record.version,
      `it holds ${name} in version ${version}, and Respite reads only ${record.version}`,
    );
    const series = new ModuleInput(input);
    // The series opens with whether it belongs before or after the keys.
    yield* series.step(() => series.unsigned());
    this.moduleRestores.push(yield* record.read(series));
    yield* series.step(() => series.end());
  }

  /** Reads what fits in one step. Returns false at the end, at a module's record, and after the key of a collection. */
  private readRecord(): boolean {
    const { input } = this;
    this.type = input.byte();
    if (this.type === Type.string) this.add(input.string(this.keyHolder), input.string(this.valueHolder));
    else if (this.type === Opcode.end || this.type === Opcode.moduleData) return false;
    else if (this.type >= Opcode.keyMetadata) this.readOpcode(this.type);
    else {
      this.key = this.keyHolder.keep(input.string(this.valueHolder));
      return false;
    }
    return true;
  }

  private readOpcode(opcode: number): void {
    const { input } = this;
    if (opcode === Opcode.deadlineMs) this.deadline = input.int64();
    else if (opcode === Opcode.deadlineSeconds) this.deadline = input.int32() * 1000;
    else if (opcode === Opcode.idleSeconds) this.idleSeconds = input.length();
    else if (opcode === Opcode.frequency) this.frequency = input.byte();
    else if (opcode === Opcode.selectDatabase) this.select(input.length());
    else if (opcode === Opcode.databaseSizes) this.skipLengths(2);
    else if (opcode === Opcode.slotSizes) this.skipLengths(3);
    else if (opcode === ValkeyOpcode.slotImport && this.isValkeys) this.skipSlotImport();
    else if (opcode === Opcode.keyMetadata) this.requiredMetadata = skipKeyMetadata(input);
    else if (opcode === Opcode.aux) this.readAux();
    else if (opcode === Opcode.library) this.readLibrary();
    else throw new FormatError('it holds functions in the form of a release candidate of Redis 7.0');
  }

  private skipLengths(count: number): void {
    for (let i = 0; i < count; i++) this.input.length();
  }

  /** A node of a Valkey cluster notes each import under way: its name, and the first and last slot of each range. */
  private skipSlotImport(): void {
    this.input.string(this.valueHolder);
    this.skipLengths(2 * this.input.length());
  }

  private readAux(): void {
    const name = this.input.string(this.keyHolder);
    const value = this.input.string(this.valueHolder);
    if (this.aux.size < MAX_AUX_FIELDS) this.aux.set(name.toString(), value.toString());
  }

  private readLibrary(): void {
    this.libraries.push(this.input.string(this.valueHolder).toString());
    this.librariesOffset ||= this.input.markOffset;
  }

  private select(number: number): void {
    const { databases } = this.keyspace;
    if (number >= databases.length) {
      throw new FormatError(`it uses database ${number}, but \`databases\` is ${databases.length}`);
    }
    this.db = databases[number];
  }

  private add(key: Slice, value: Slice | Collection): void {
    const { deadline, requiredMetadata } = this;
    if (requiredMetadata)
      throw this.faultAt(key, `it holds key metadata of the class ${requiredMetadata}, which Respite lacks`);
    if (deadline !== undefined && deadline < this.keyspace.state.now && !this.options.keepsExpired) this.expiredKeys++;
    // Old releases of Redis could leave an empty collection behind.
    else if (value instanceof Slice || value.size > 0 || !value.vanishesWhenEmpty) this.store(key, value);
    this.deadline = undefined;
    this.idleSeconds = undefined;
    this.frequency = undefined;
  }

  private store(key: Slice, value: Slice | Collection): void {
    const { db, deadline, idleSeconds, frequency } = this;
    const { size } = db;
    const entry =
      value instanceof Slice ? db.strings.set(key, value, 'restore') : db.collections.store(key, value, 'restore');
    if (entry === undefined || db.size <= size) throw this.faultAt(key, 'a key stands in it twice');
    if (deadline !== undefined) db.keys.setDeadline(entry, deadline, null);
    if (idleSeconds !== undefined) db.keys.setIdleSeconds(entry, idleSeconds);
    if (frequency !== undefined) db.keys.setFrequency(entry, frequency);
  }

  private faultAt(key: Slice, fault: string): FormatError {
    return new FormatError(`${fault} (${describeKey(this.db, key)})`);
  }
}
