// A document is read one level at a time, so a huge one opens as quickly as a small one. Scalars come as the server's own
// text, which keeps 64-bit integers exact.
import { useState } from 'preact/hooks';
import type { Api } from '../api.ts';
import { type Bytes, show } from '../bytes.ts';
import { countOf } from '../format.ts';
import { useQuery } from '../hooks.ts';
import { listOf, stringsOf } from '../reply.ts';
import { Icon } from '../ui/icon.tsx';
import { PAGE_SIZE, type Place, POLL_MS, usePages } from '../ui/paging.tsx';
import { Failure, Value } from '../ui/parts.tsx';
import type { ValueProps } from './props.ts';
import { classOfScalar } from './string-forms.tsx';

/** A branch starts open while no more than this many rows would be at its depth, were its siblings like it. */
const FEW_ROWS = 40;
const DEEPEST_OPEN = 4;
/** Only so small a document is read again by itself, because an object's names cannot be asked for by the page. */
const MOST_POLLED_BYTES = 64 * 1024;

interface Child {
  readonly label: Bytes;
  readonly path: Bytes;
}

interface Node extends Child {
  readonly type: string;
  /** A scalar's JSON text, or a branch's number of children. */
  readonly content: Bytes;
}

interface NodeProps {
  readonly name: Bytes;
  readonly node: Node;
  readonly depth: number;
  /** The product of the sizes of the branches above. */
  readonly breadth: number;
  readonly pollMs: number;
}

const LENGTH_COMMANDS: Partial<Record<string, string>> = { object: 'JSON.OBJLEN', array: 'JSON.ARRLEN' };

async function readNodes(api: Api, name: Bytes, children: readonly Child[]): Promise<Node[]> {
  const replies = await api.reads(children.map(({ path }) => ['JSON.TYPE', name, path]));
  const types = replies.map((reply) => stringsOf(reply)[0]);
  const contents = await api.reads(
    children.map(({ path }, i) => [LENGTH_COMMANDS[types[i]] ?? 'JSON.GET', name, path]),
  );
  // A path's matches come as an array, and JSON.GET's as the text of one.
  const unwrapped = contents.map((each) => (typeof each === 'string' ? each.slice(1, -1) : stringsOf(each)[0]));
  return children.map((child, i) => ({ ...child, type: types[i], content: unwrapped[i] })).filter(({ type }) => type);
}

async function childrenOf(api: Api, name: Bytes, { type, path, content }: Node, offset: number): Promise<Child[]> {
  if (type === 'array') {
    const length = Math.min(PAGE_SIZE, Number(content) - offset);
    return Array.from({ length }, (_, i) => ({ label: String(offset + i), path: `${path}[${offset + i}]` }));
  }
  const labels = stringsOf(listOf(await api.read('JSON.OBJKEYS', name, path))[0]).slice(offset, offset + PAGE_SIZE);
  return labels.map((label) => ({ label, path: `${path}["${label.replace(/["\\]/g, '\\$&')}"]` }));
}

function Children({ name, node, depth, breadth, pollMs }: NodeProps) {
  const total = Number(node.content);
  async function load(api: Api, { offset }: Place) {
    const nodes = await readNodes(api, name, await childrenOf(api, name, node, offset));
    return { total, count: nodes.length, nodes };
  }
  const { data, error, pager } = usePages(load, [node.type, total], pollMs);
  return (
    <>
      <Failure error={error} />
      {data && (total > PAGE_SIZE || data.place.offset > 0) && pager}
      <ul>
        {data?.nodes.map((child) => (
          <Item key={child.path} name={name} node={child} depth={depth + 1} breadth={breadth * total} pollMs={pollMs} />
        ))}
      </ul>
    </>
  );
}

function Item(props: NodeProps) {
  const { node, depth, breadth } = props;
  const size = Number(node.content);
  const [isOpen, setOpen] = useState(depth === 0 || (depth < DEEPEST_OPEN && breadth * size <= FEW_ROWS));
  const label = <span class="member">{show(node.label) || '""'}</span>;
  if (!LENGTH_COMMANDS[node.type]) {
    return (
      <li class="leaf">
        {label}{' '}
        <span class={classOfScalar(node.content)}>
          <Value bytes={node.content} />
        </span>
      </li>
    );
  }
  return (
    <li>
      <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name="forward" />
        {label}{' '}
        <span class="faint">{node.type === 'array' ? `[${countOf(size, 'item')}]` : `{${countOf(size, 'key')}}`}</span>
      </button>
      {isOpen && <Children {...props} />}
    </li>
  );
}

export function JsonView({ name }: ValueProps) {
  async function load(api: Api) {
    const [[bytes], [root]] = await Promise.all([
      api.tryReads([['MEMORY', 'USAGE', name]]),
      readNodes(api, name, [{ label: '$', path: '$' }]),
    ]);
    return { root, pollMs: Number(bytes) <= MOST_POLLED_BYTES ? POLL_MS : 0 };
  }
  const { data, error } = useQuery(load, [], POLL_MS);
  return (
    <section>
      <Failure error={error} />
      {data?.root && (
        <ul class="json data block" aria-label="Document">
          <Item name={name} node={data.root} depth={0} breadth={1} pollMs={data.pollMs} />
        </ul>
      )}
    </section>
  );
}
