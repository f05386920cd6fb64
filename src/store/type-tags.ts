import type { Collection, CollectionClass, CollectionType } from './collection.ts';
import { FIRST_COLLECTION_TAG, TAG_COUNT } from './records.ts';

/** Gives each type of collection the small number that stands for it in records. Tags never leave the process. */
export class TypeTags {
  private readonly types: CollectionType[] = [];
  /** The class that each tag stands for. The tags of strings have none. */
  private readonly classes: (CollectionClass | undefined)[] = new Array(FIRST_COLLECTION_TAG).fill(undefined);

  add(type: CollectionType): void {
    if (this.classes.length === TAG_COUNT) throw new Error(`a record has no tag left for the type ${type.name}`);
    this.types.push(type);
    this.classes.push(type.Value);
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
    if (tag < 0) throw new Error(`${collection.constructor.name} is not among this server's value types`);
    return tag;
  }
}
