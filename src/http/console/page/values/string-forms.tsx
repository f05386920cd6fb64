import type { Bytes } from '../bytes.ts';

const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s{}[\],:]+/g;
const DEEPEST_INDENT = 40;

export function isJsonDocument(text: string | undefined): boolean {
  try {
    return typeof JSON.parse(text ?? '') === 'object';
  } catch {
    return false;
  }
}

/** The class that colours a JSON scalar. */
export const classOfScalar = (text: string): string => (text.startsWith('"') ? 'json-string' : 'json-literal');

/** It works on the text, because parsing would round large integers and reorder numeric names. */
export function IndentedJson({ text }: { text: string }) {
  const tokens = text.match(JSON_TOKEN) ?? [];
  let depth = 0;
  const newLine = (): string => `\n${'  '.repeat(Math.min(depth, DEEPEST_INDENT))}`;
  const parts = tokens.map((token, i) => {
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    if (/^[{[,]$/.test(token)) return token + newLine();
    if (/^[}\]]$/.test(token)) return newLine() + token;
    if (token === ':') return ': ';
    return /^[{[]/.test(token) || tokens[i + 1] === ':' ? token : <span class={classOfScalar(token)}>{token}</span>;
  });
  return <pre class="data block">{parts}</pre>;
}

/** Bytes in hex or in bits. A line has the offset of its first byte, or of its first bit. */
export function Dump({ bytes, offset, form }: { bytes: Bytes; offset: number; form: 'Hex' | 'Bits' }) {
  const [perLine, radix, digits] = form === 'Hex' ? [16, 16, 2] : [4, 2, 8];
  const lines = Array.from({ length: Math.ceil(bytes.length / perLine) }, (_, line) => {
    const at = offset + line * perLine;
    const part = bytes.slice(line * perLine, (line + 1) * perLine);
    const numbers = [...part].map((byte) => byte.charCodeAt(0).toString(radix).padStart(digits, '0')).join(' ');
    return (
      <div key={at}>
        <span class="faint">{form === 'Hex' ? at.toString(16).padStart(8, '0') : String(at * 8).padStart(8)}</span>
        {`  ${numbers.padEnd(perLine * (digits + 1))} `}
        {form === 'Hex' && <span class="json-string">{part.replace(/[^ -~]/g, '.')}</span>}
      </div>
    );
  });
  return <pre class="data block dump">{lines}</pre>;
}
