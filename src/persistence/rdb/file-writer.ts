import { RESPITE_VERSION } from '../../base/version.ts';
import { Slice } from '../../bytes/slice.ts';
import type { Engine } from '../../engine/engine.ts';
import { Opcode } from '../../rdb/format.ts';
import { ModuleOutput, numberOfModule } from '../../rdb/module-format.ts';
import { RdbOutput } from '../../rdb/output.ts';
import { headerOf, type RdbFormat } from '../../rdb/versions.ts';
import { FunctionRegistry } from '../../scripting/function-registry.ts';
import type { Database } from '../../store/database.ts';
import type { Entry } from '../../store/records.ts';
import { formatForFile } from '../formats.ts';
import { ValueWriter } from './value-writer.ts';

export type AuxFields = Readonly<Record<string, string | number | bigint>>;

export interface FileOptions {
  /** Added to the usual fields, or in their place: `repl-id`, `aof-base` and so on. */
  readonly aux?: AuxFields;
  /** By default, that of the server's own files. */
  readonly format?: RdbFormat;
}

export function writeLibraries(output: RdbOutput, engine: Engine): void {
  for (const source of engine.service(FunctionRegistry).sources()) {
    output.byte(Opcode.library);
    output.text(source);
  }
}

function writeModuleRecords(output: RdbOutput, engine: Engine): void {
  for (const record of engine.modules.records.filter((each) => !each.isEmpty())) {
    const series = new ModuleOutput(output);
    output.byte(Opcode.moduleData);
    output.length(numberOfModule(record));
    series.unsigned(record.when === 'before keys' ? 1 : 2);
    record.write(series);
    series.end();
  }
}

/** Writes one RDB: its header and all that belongs to no key at once, then keys in any order of databases, then its end. */
export class RdbFileWriter {
  private readonly output: RdbOutput;
  private readonly values: ValueWriter;
  private readonly recordsIdleTime: boolean;
  /**
   * Each database's key counts, which let a reader size its tables. They are written before the database's first key.
   */
  private readonly sizes: ({ readonly size: number; readonly expiring: number } | undefined)[];
  private selected = -1;

  constructor(
    engine: Engine,
    emit: (bytes: Buffer) => void,
    { aux, format = formatForFile(engine) }: FileOptions = {},
  ) {
    const { values } = engine.config;
    this.output = new RdbOutput(emit);
    this.output.compresses = values.rdbcompression;
    this.output.checksums = values.rdbchecksum;
    this.values = new ValueWriter(this.output, format, engine.types);
    this.recordsIdleTime = values['maxmemory-policy'].endsWith('lru');
    this.sizes = engine.keyspace.databases.map(({ size, expiring }) => ({ size, expiring }));
    this.header({
      'redis-ver': engine.dialect.redisVersion,
      'respite-ver': RESPITE_VERSION,
      'redis-bits': 64,
      ctime: Math.floor(engine.clock.now() / 1000),
      'used-mem': engine.keyspace.usedBytes,
      'aof-base': 0,
      ...aux,
    });
    writeLibraries(this.output, engine);
    writeModuleRecords(this.output, engine);
  }

  key(db: Database, entry: Entry): void {
    const { output } = this;
    if (db.number !== this.selected) this.select(db.number);
    const deadline = db.keys.deadlineOf(entry);
    if (deadline !== undefined) {
      output.byte(Opcode.deadlineMs);
      output.int64(deadline);
    }
    if (this.recordsIdleTime) {
      output.byte(Opcode.idleSeconds);
      output.length(db.keys.idleSecondsOf(entry));
    }
    const frequency = db.keys.frequencyOf(entry);
    if (frequency !== undefined) {
      output.byte(Opcode.frequency);
      output.byte(Math.min(Math.round(frequency), 255));
    }
    this.values.write(db, entry, db.keys.nameOf(entry));
  }

  end(): void {
    this.output.byte(Opcode.end);
    this.output.end();
  }

  private header(aux: AuxFields): void {
    const { output } = this;
    output.raw(Slice.from(headerOf(this.values.format)));
    for (const [name, value] of Object.entries(aux)) {
      output.byte(Opcode.aux);
      output.text(name);
      output.text(String(value));
    }
  }

  private select(db: number): void {
    const { output } = this;
    const sizes = this.sizes[db];
    this.selected = db;
    this.sizes[db] = undefined;
    output.byte(Opcode.selectDatabase);
    output.length(db);
    if (!sizes) return;
    output.byte(Opcode.databaseSizes);
    output.length(sizes.size);
    output.length(sizes.expiring);
  }
}
