import { ReplyError } from '../base/errors.ts';
import type { Engine } from '../engine/engine.ts';
import type { InterpreterSlot } from './interpreter.ts';
import { type LibraryFunction, LibraryLoader, libraryNameOf } from './library-loader.ts';

export interface Library {
  readonly name: string;
  /** In latin1, with its `#!` line. */
  readonly source: string;
  readonly functions: readonly LibraryFunction[];
  /** The slot's, when it was loaded. */
  readonly generation: number;
}

/** What becomes of the libraries that are there: a clash is an error, a namesake is replaced, or all go. */
export type LoadPolicy = 'append' | 'replace' | 'flush';

/** The libraries whose functions FCALL can run. Library names are case-sensitive, and function names are not. */
export class FunctionRegistry {
  private libraries = new Map<string, Library>();
  private functions = new Map<string, { readonly library: Library; readonly definition: LibraryFunction }>();
  private readonly loader: LibraryLoader;

  constructor(engine: Engine) {
    this.loader = new LibraryLoader(engine);
  }

  get slot(): InterpreterSlot {
    return this.loader.slot;
  }

  get functionCount(): number {
    return this.functions.size;
  }

  list(): Library[] {
    return [...this.libraries.values()];
  }

  /** All that a snapshot needs to hold. */
  sources(): string[] {
    return this.list().map(({ source }) => source);
  }

  /** For its flags. To run it, see `use`. */
  find(name: string): LibraryFunction | undefined {
    return this.functions.get(name.toLowerCase())?.definition;
  }

  /** The function, loaded again if its interpreter has been replaced. */
  use(name: string): LibraryFunction | undefined {
    const found = this.functions.get(name.toLowerCase());
    if (!found || found.library.generation === this.slot.generation) return found?.definition;
    this.load([found.library.source], 'replace');
    return this.find(name);
  }

  /** Loads all of the libraries or, with a ReplyError, none. Returns their names. The caller counts the change. */
  load(sources: readonly string[], policy: LoadPolicy): string[] {
    const libraries = new Map(policy === 'flush' ? [] : this.libraries);
    const loaded: Library[] = [];
    const before = this.list();
    try {
      for (const source of sources) {
        const name = libraryNameOf(source);
        if (policy !== 'replace' && libraries.has(name)) throw new ReplyError(`ERR Library '${name}' already exists`);
        const library = { name, source, functions: this.loader.load(source), generation: this.slot.generation };
        loaded.push(library);
        libraries.set(name, library);
      }
      this.adopt(libraries);
    } finally {
      for (const library of [...before, ...loaded])
        if (this.libraries.get(library.name) !== library) this.release(library);
    }
    return loaded.map(({ name }) => name);
  }

  /** Returns whether there was such a library. */
  delete(name: string): boolean {
    const library = this.libraries.get(name);
    if (!library) return false;
    this.libraries.delete(name);
    for (const definition of library.functions) this.functions.delete(definition.name.toLowerCase());
    this.release(library);
    return true;
  }

  flush(): void {
    this.adopt(new Map());
    this.slot.discard();
  }

  private adopt(libraries: Map<string, Library>): void {
    const functions: typeof this.functions = new Map();
    for (const library of libraries.values()) {
      for (const definition of library.functions) {
        const key = definition.name.toLowerCase();
        if (functions.has(key)) throw new ReplyError(`ERR Function ${definition.name} already exists`);
        functions.set(key, { library, definition });
      }
    }
    this.libraries = libraries;
    this.functions = functions;
  }

  private release({ functions, generation }: Library): void {
    if (generation === this.slot.generation)
      for (const { reference } of functions) this.slot.open().lua.release(reference);
  }
}
