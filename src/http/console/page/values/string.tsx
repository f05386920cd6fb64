import { useState } from 'preact/hooks';
import { quote, splitWords } from '../../../../base/quoting.ts';
import type { Api } from '../api.ts';
import { type Bytes, fromText, head, isText, showLines, toText } from '../bytes.ts';
import { formatCount } from '../format.ts';
import { submitting, takeFocus, useAction } from '../hooks.ts';
import { type Place, usePages } from '../ui/paging.tsx';
import { Choice, Failure } from '../ui/parts.tsx';
import type { ValueProps } from './props.ts';
import { Dump, IndentedJson, isJsonDocument } from './string-forms.tsx';

const TEXT_PAGE_BYTES = 64 * 1024;
const DUMP_PAGE_BYTES = 2048;
const MOST_EDITED_BYTES = 256 * 1024;

type Form = 'JSON' | 'Text' | 'Hex' | 'Bits';

const isDump = (form: Form): form is 'Hex' | 'Bits' => form === 'Hex' || form === 'Bits';

function readEscaped(text: string): Bytes {
  const words = splitWords(`"${fromText(text)}"`);
  if (words?.length !== 1) throw new Error('Write a quotation mark as \\" and a backslash as \\\\.');
  return words[0];
}

function Editor({ name, value, onClose }: { name: Bytes; value: Bytes; onClose(): void }) {
  const [act, error] = useAction();
  // A text area would turn a carriage return into a line feed.
  const text = isText(value) && !value.includes('\r') ? toText(value) : undefined;
  const save = (typed: string): void =>
    act(async (api) => {
      const bytes = text === undefined ? readEscaped(typed) : fromText(typed);
      if (!(await api.run(['SET', name, bytes, 'XX', 'KEEPTTL']))) throw new Error('Not saved: the key is gone.');
      onClose();
    });
  return (
    <form
      class="editor"
      onSubmit={submitting((field) => save(field('value')))}
      onKeyDown={(event) => {
        if (event.key === 'Escape') onClose();
        if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) event.currentTarget.requestSubmit();
      }}
    >
      <textarea
        ref={takeFocus}
        name="value"
        class="data"
        aria-label="Value"
        spellcheck={false}
        defaultValue={text ?? quote(value).slice(1, -1)}
      />
      <div class="buttons">
        <button type="submit" class="primary">
          Save
        </button>
        <button type="button" onClick={onClose}>
          Cancel
        </button>
        <span class="faint">{text === undefined && 'Bytes are escaped, as in \\xff. '}The TTL is kept.</span>
      </div>
      <Failure error={error} />
    </form>
  );
}

/** It waits to be asked, because PFCOUNT may write its result into the value. */
function Cardinality({ name }: { name: Bytes }) {
  const [act, error] = useAction();
  const [count, setCount] = useState<number>();
  return (
    <div class="question">
      <span>This is a HyperLogLog{count === undefined ? '.' : ` of about ${formatCount(count)} distinct items.`}</span>
      <button type="button" onClick={() => act(async (api) => setCount(Number(await api.run(['PFCOUNT', name]))))}>
        Count
      </button>
      <Failure error={error} />
    </div>
  );
}

export function StringView({ name, onChanged }: ValueProps) {
  const [chosen, setChosen] = useState<Form>();
  const [edited, setEdited] = useState<Bytes>();
  const [act, editError] = useAction();

  async function load(api: Api, { offset, cursor }: Place) {
    const [length, reply] = await api.reads([
      ['STRLEN', name],
      ['GETRANGE', name, offset, offset + TEXT_PAGE_BYTES + 2],
    ]);
    const [total, text] = [Number(length), head(String(reply), TEXT_PAGE_BYTES)];
    const isJson = text.length === total && isJsonDocument(toText(text));
    const fitting: Form = isJson ? 'JSON' : isText(text) ? 'Text' : 'Hex';
    // A page hands its form on as the cursor, so that a value does not change its form halfway.
    const form = chosen ?? (cursor as Form | undefined) ?? fitting;
    const bytes = isDump(form) ? text.slice(0, DUMP_PAGE_BYTES) : text;
    const next = offset + bytes.length < total ? form : null;
    return {
      total,
      count: bytes.length,
      cursor: next,
      bytes,
      isJson,
      form: form === 'JSON' && !isJson ? 'Text' : form,
    };
  }

  const { data: page, error, pager, reload } = usePages(load, [chosen]);
  if (!page) return <Failure error={error} />;
  const { bytes, form, place, total } = page;

  function toggleEditor(): void {
    if (edited === undefined) return act(async (api) => setEdited(String((await api.read('GET', name)) ?? '')));
    setEdited(undefined);
    reload();
    onChanged();
    document.getElementById('edit')?.focus();
  }

  const forms: Form[] = page.isJson ? ['JSON', 'Text', 'Hex'] : ['Text', 'Hex', 'Bits'];
  return (
    <section>
      <Failure error={error ?? editError} />
      {place.offset === 0 && bytes.startsWith('HYLL') && <Cardinality name={name} />}
      <div class="heading">
        <h3>Bytes</h3>
        {pager}
        <Choice label="Show as" options={forms} value={form} onChange={setChosen} />
        {total <= MOST_EDITED_BYTES && (
          <button id="edit" type="button" aria-expanded={edited !== undefined} onClick={toggleEditor}>
            Edit
          </button>
        )}
      </div>
      {edited !== undefined ? (
        <Editor name={name} value={edited} onClose={toggleEditor} />
      ) : isDump(form) ? (
        <Dump bytes={bytes} offset={place.offset} form={form} />
      ) : form === 'JSON' ? (
        <IndentedJson text={toText(bytes) ?? ''} />
      ) : (
        <pre class="data block">{showLines(bytes)}</pre>
      )}
    </section>
  );
}
