import { ReplyError } from '../base/errors.ts';
import type { Engine } from '../engine/engine.ts';
import type { InterpreterHolder } from './interpreter.ts';
import { type LibraryFunction, LibraryLoader, libraryNameOf } from './library-loader.ts';
import { LONGEST_TEXT } from './lua/lua.ts';

export interface Library {
  readonly name: string;
  /** In latin1, with its `#!` line. */
  readonly source: string;
  readonly functions: readonly LibraryFunction[];
  /** The holder's generation when it was loaded. */
  readonly generation: number;
}

interface Registered {
  readonly library: Library;
  readonly definition: LibraryFunction;
}

/** What becomes of the libraries that are there: a clash is an error, a namesake is replaced, or all go. */
export type LoadPolicy = 'append' | 'replace' | 'flush';

/** The libraries whose functions FCALL can run. Library names are case-sensitive, and function names are not. */
export class FunctionRegistry {
  private readonly libraries = new Map<string, Library>();
  private readonly functions = new Map<string, Registered>();
  private readonly loader: LibraryLoader;

  constructor(engine: Engine) {
    this.loader = new LibraryLoader(engine);
  }

  get holder(): InterpreterHolder {
    return this.loader.holder;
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
    return this.lookUp(name)?.definition;
  }

  /** The function, loaded again if its interpreter has been replaced. */
  use(name: string): LibraryFunction | undefined {
    const found = this.lookUp(name);
    if (!found || found.library.generation === this.holder.generation) return found?.definition;
    this.load([found.library.source], 'replace');
    return this.find(name);
  }

  /**
   * Loads all of the libraries or, with a ReplyError, none. Returns their names. The caller counts the change. A stored
   * library may have come over HTTP, so Upstash's flag is known unless the caller says otherwise.
   */
  load(sources: readonly string[], policy: LoadPolicy, knowsKeyLocking = true): string[] {
    const loaded = new Map<string, Library>();
    try {
      for (const source of sources) {
        const name = libraryNameOf(source);
        if (loaded.has(name) || (policy === 'append' && this.libraries.has(name)))
          throw new ReplyError(`ERR Library '${name}' already exists`);
        const functions = this.loader.load(source, knowsKeyLocking);
        loaded.set(name, { name, source, functions, generation: this.holder.generation });
      }
      this.checkFunctionNames(loaded, policy);
    } catch (error) {
      for (const library of loaded.values()) this.release(library);
      throw error;
    }
    for (const name of (policy === 'flush' ? this.libraries : loaded).keys()) this.delete(name);
    for (const library of loaded.values()) this.add(library);
    return [...loaded.keys()];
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
    this.libraries.clear();
    this.functions.clear();
    this.holder.discard();
  }

  /** No function has a longer name, and changing its case would copy it to the heap. */
  private lookUp(name: string): Registered | undefined {
    return name.length > LONGEST_TEXT ? undefined : this.functions.get(name.toLowerCase());
  }

  private checkFunctionNames(loaded: ReadonlyMap<string, Library>, policy: LoadPolicy): void {
    const taken = new Set<string>();
    for (const { name } of [...loaded.values()].flatMap(({ functions }) => functions)) {
      const key = name.toLowerCase();
      const owner = policy === 'flush' ? undefined : this.functions.get(key)?.library;
      if (taken.has(key) || (owner && !loaded.has(owner.name)))
        throw new ReplyError(`ERR Function ${name} already exists`);
      taken.add(key);
    }
  }

  private add(library: Library): void {
    this.libraries.set(library.name, library);
    for (const definition of library.functions)
      this.functions.set(definition.name.toLowerCase(), { library, definition });
  }

  private release({ functions, generation }: Library): void {
    if (generation === this.holder.generation)
      for (const { reference } of functions) this.holder.open().lua.release(reference);
  }
}
