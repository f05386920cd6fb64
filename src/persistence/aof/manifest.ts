import { quote, splitWords } from '../../base/quoting.ts';
import { DataFileError } from '../load.ts';

/** `b` is a base, `i` an increment of the commands that follow it, and `h` history: a file that a rewrite replaced. */
export type PartType = 'b' | 'i' | 'h';

export interface Part {
  readonly name: string;
  readonly sequence: number;
  readonly type: PartType;
}

export type Manifest = readonly Part[];

const ofType = (manifest: Manifest, type: PartType): Part[] => manifest.filter((part) => part.type === type);

/** The files that hold the data, in the order of loading. */
export const liveParts = (manifest: Manifest): Part[] => [...ofType(manifest, 'b'), ...ofType(manifest, 'i')];

export const lastSequence = (manifest: Manifest, type: PartType): number =>
  ofType(manifest, type).at(-1)?.sequence ?? 0;

export function formatManifest(manifest: Manifest): Buffer {
  const lines = manifest.map(({ name, sequence, type }) => {
    const bytes = Buffer.from(name).toString('latin1');
    return `file ${/[^!-~]|["'\\]/.test(bytes) ? quote(bytes) : bytes} seq ${sequence} type ${type}\n`;
  });
  return Buffer.from(lines.join(''), 'latin1');
}

export function parseManifest(path: string, bytes: Buffer): Manifest {
  const parts: Part[] = [];
  let offset = 0;
  for (const line of bytes.toString('latin1').split('\n')) {
    if (line.trim() !== '' && !line.startsWith('#')) {
      const part = parseLine(line);
      const fault = part ? conflictOf(part, parts) : 'the line is not "file <name> seq <number> type <b, i or h>"';
      if (fault) throw new DataFileError(path, offset, fault);
      if (part) parts.push(part);
    }
    offset += line.length + 1;
  }
  if (liveParts(parts).length === 0) throw new DataFileError(path, 0, 'the manifest names no data file');
  return parts;
}

/** Other fields, such as Redis 8's `startoffset`, are passed over. */
function parseLine(line: string): Part | undefined {
  const words = splitWords(line.trim()) ?? [];
  const fields = new Map<string, string>();
  for (let i = 0; i < words.length; i += 2) fields.set(words[i].toLowerCase(), words[i + 1]);
  const [name, sequence = '', type] = ['file', 'seq', 'type'].map((field) => fields.get(field));
  if (words.length % 2 !== 0 || !name || !/^[1-9]\d{0,14}$/.test(sequence)) return undefined;
  if (type !== 'b' && type !== 'i' && type !== 'h') return undefined;
  return { name: Buffer.from(name, 'latin1').toString(), sequence: Number(sequence), type };
}

function conflictOf({ name, sequence, type }: Part, earlier: Manifest): string | undefined {
  if (/[/\\]/.test(name) || name.includes('\0')) return 'a file name is a path';
  if (earlier.some((part) => part.name === name)) return 'a file is named twice';
  if (type === 'b' && lastSequence(earlier, 'b') > 0) return 'there is a second base file';
  if (type === 'i' && sequence <= lastSequence(earlier, 'i')) return 'the sequence numbers do not rise';
  return undefined;
}
