import { messageOf, ReplyError } from '../base/errors.ts';
import type { Content, SourceValue } from './documents.ts';
import { BadValue, numbersOf, pointsOf, sortValueOf, tagsOf, textsOf, vectorsOf } from './field-values.ts';
import { MAX_FIELDS } from './limits.ts';
import type { Point } from './points.ts';
import type { Field, TextField } from './schema.ts';
import { parseShape, type Shape, shapeBytes } from './shapes/index.ts';
import type { Vector } from './structures/vectors.ts';
import type { Language } from './text/languages.ts';
import type { Vocabulary } from './text/vocabulary.ts';

/** The most heap that a byte of text or tags can come to take, if its words are short and all new. */
const HEAP_BYTES_PER_BYTE = 100;

// A place is one number that tells a word's position in its document, and its field's position in the schema.
export const positionOf = (place: number): number => Math.floor(place / MAX_FIELDS);
export const fieldNumberOf = (place: number): number => place % MAX_FIELDS;

/** How many times a word of the field counts. */
export const frequencyIn = ({ weight }: TextField): number => Math.max(1, Math.floor(weight));

export interface DraftContext {
  readonly isJson: boolean;
  readonly vocabulary: Vocabulary;
  readonly language: Language;
  /** Words of different items of a JSON array stand this far apart, so that no phrase spans two. */
  readonly itemGap: number;
  hasHeapFor(bytes: number): boolean;
}

/** All that an index will keep of a key. It is gathered first, so that a bad value changes nothing. */
export class Draft {
  readonly terms = new Map<string, { readonly places: number[]; frequency: number }>();
  length = 0;
  maxFrequency = 1;
  /** These go by the field's position in the schema. */
  readonly tags: Set<string>[] = [];
  readonly numbers: number[][] = [];
  readonly points: Point[][] = [];
  readonly shapes: Shape[][] = [];
  readonly vectors: Vector[][] = [];
  readonly sortValues: (string | number | undefined)[] = [];
  /** The fields with INDEXMISSING that the key lacks. */
  readonly missing: Field[] = [];
  shapeBytes = 0;
  private position = 0;

  constructor(private readonly context: DraftContext) {}

  /** Throws a `BadValue`. */
  read(content: Content, field: Field, number: number): void {
    const matches = content.values(field.identifier);
    if (matches.length === 0 && field.indexMissing) this.missing.push(field);
    if (matches.length === 0) return;
    if (field.sortable) this.sortValues[number] = sortValueOf(field, matches);
    if (field.noIndex) return;
    const { isJson } = this.context;
    if (field.type === 'NUMERIC') this.numbers[number] = numbersOf(field, matches, isJson);
    else if (field.type === 'GEO') this.points[number] = pointsOf(field, matches);
    else if (field.type === 'VECTOR') this.vectors[number] = vectorsOf(field, matches, isJson);
    else {
      const texts = this.textsWithinHeap(field, matches);
      if (field.type === 'TAG') this.tags[number] = tagsOf(field, matches);
      else if (field.type === 'TEXT') this.readText(field, number, texts);
      else this.shapes[number] = texts.map((text) => this.readShape(text, field.coordinates));
    }
  }

  private textsWithinHeap(field: Field, matches: readonly SourceValue[]): string[] {
    const texts = textsOf(field, matches);
    const bytes = texts.reduce((sum, text) => sum + text.length, 0);
    if (this.context.hasHeapFor(bytes * HEAP_BYTES_PER_BYTE)) return texts;
    throw new BadValue('The JavaScript heap has no room to index the value');
  }

  private readShape(text: string, coordinates: 'FLAT' | 'SPHERICAL'): Shape {
    try {
      const shape = parseShape(text, coordinates);
      this.shapeBytes += shapeBytes(shape);
      return shape;
    } catch (error) {
      throw error instanceof ReplyError ? new BadValue(messageOf(error)) : error;
    }
  }

  private readText(field: TextField, number: number, texts: readonly string[]): void {
    const { vocabulary, language, itemGap } = this.context;
    const frequency = frequencyIn(field);
    for (const [item, text] of texts.entries()) {
      if (item > 0) this.position += Math.max(itemGap - 1, 0);
      if (text === '' && field.indexEmpty) this.addTerm('', ++this.position * MAX_FIELDS + number, frequency);
      language.forEachWord(text, (word) => {
        if (vocabulary.stopWords.has(word)) return;
        const place = ++this.position * MAX_FIELDS + number;
        for (const term of vocabulary.termsOf(word, field, language)) this.addTerm(term, place, frequency);
        this.length += frequency;
      });
    }
  }

  private addTerm(term: string, place: number, frequency: number): void {
    const known = this.terms.get(term);
    if (known) {
      known.places.push(place);
      known.frequency += frequency;
    } else this.terms.set(term, { places: [place], frequency });
    this.maxFrequency = Math.max(this.maxFrequency, known?.frequency ?? frequency);
  }
}
