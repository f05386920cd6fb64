import { type BufferPool, NO_MEMORY } from '../../bytes/buffer-pool.ts';

const LARGEST_PAGE = 128 * 1024;
/** A new page is this share of what the stream has, which bounds the room that its two ends leave unused. */
const PAGE_SHARE = 1 / 8;
/** A page is as large as the one before it, up to this size, so that a node of the usual size need not grow in steps. */
const USUAL_NODE_BYTES = 8192;
/** What the JavaScript objects of one page take. */
const OBJECT_BYTES = 350;

/** A buffer that holds nodes one after another. It stays for as long as any of them does. */
export class StreamPage {
  nodes = 0;
  /** Where its last node ends. */
  used = 0;

  constructor(readonly memory = NO_MEMORY) {}
}

/** The memory of one stream. Nodes share buffers, because a buffer each would keep the garbage collector busy. */
export class StreamPages {
  bytes = 0;
  private newest: StreamPage | undefined = undefined;

  constructor(private readonly buffers: BufferPool) {}

  /** The page where a new node starts. It may have no room. */
  join(): StreamPage {
    const page = this.newest ?? new StreamPage();
    page.nodes++;
    return page;
  }

  /** A new page for a node that needs `bytes`. */
  joinNew(bytes: number): StreamPage {
    const usual = Math.min(this.newest?.memory.length ?? 0, USUAL_NODE_BYTES);
    const share = Math.min(Math.floor(this.bytes * PAGE_SHARE), LARGEST_PAGE);
    this.newest = new StreamPage(this.buffers.take(Math.max(bytes, usual, share)));
    this.bytes += this.newest.memory.length + OBJECT_BYTES;
    return this.join();
  }

  leave(page: StreamPage): void {
    if (--page.nodes > 0 || page.memory === NO_MEMORY) return;
    if (page === this.newest) this.newest = undefined;
    this.bytes -= page.memory.length + OBJECT_BYTES;
    this.buffers.retire(page.memory);
  }
}
