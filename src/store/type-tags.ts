import type { Collection, CollectionClass, CollectionType } from './collection.ts';
import { FIRST_COLLECTION_TAG, TAG_COUNT } from './records.ts';

/** Gives each type of collection the small number that stands for it in records. Tags never leave the process. */
export class TypeTags {
  private readonly types: CollectionType[] = [];
  /** The class that each tag stands for. The tags of strings have none, nor has a type that no key has had yet. */
  private readonly classes: (CollectionClass | undefined)[] = new Array(FIRST_COLLECTION_TAG).fill(undefined);

  add(type: CollectionType): void {
    if (this.classes.length === TAG_COUNT) throw new Error(`a record has no tag left for the type ${type.name}`);
    this.types.push(type);
    this.classes.push(undefined);
  }

  /** The tag must be a collection's. */
  typeOf(tag: number): CollectionType {
    return this.types[tag - FIRST_COLLECTION_TAG];
  }

  standsFor(tag: number, Class: CollectionClass): boolean {
    return this.classes[tag] === Class;
  }

  tagOf(collection: Collection): number {
    const tag = this.classes.indexOf(collection.constructor as CollectionClass);
    return tag < 0 ? this.addClass(collection.constructor as CollectionClass) : tag;
  }

  /** The search starts at the end, where the types of modules stand. Their classes are loaded, and need no `typeName`. */
  private addClass(Class: CollectionClass): number {
    const at = this.types.findLastIndex((type) => type.name === (Class.typeName ?? type.name) && type.Value === Class);
    if (at < 0) throw new Error(`${Class.name} is not among this server's value types`);
    this.classes[FIRST_COLLECTION_TAG + at] = Class;
    return FIRST_COLLECTION_TAG + at;
  }
}
