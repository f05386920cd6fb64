import { Slice } from '../../bytes/slice.ts';
import type { JsonDocument } from './document.ts';
import type { JsonNode } from './node.ts';
import { flatText, type StoredText } from './text.ts';

const emptyObject = (): StoredText => flatText(Slice.from('{}'));
const storedText = (node: JsonNode): StoredText => ({ text: node.text, hasTypedArrays: node.mayHoldTypedArrays });

/** Applies a merge patch (RFC 7396) to the value at `target`, which must be current. */
export function merge(document: JsonDocument, target: JsonNode, patch: JsonNode): void {
  if (!patch.isObject) return document.replace(target, storedText(patch));
  if (!target.isObject) document.replace(target, emptyObject());
  for (let change = patch.firstChild; change; change = change.nextSibling) {
    const object = document.current(target) as JsonNode;
    const member = object.member(change.quotedName);
    if (change.kind === 'null') {
      if (member) document.removeMember(member);
    } else if (member) merge(document, member, change);
    else if (!change.isObject) document.addMember(object, change.quotedName, storedText(change));
    else {
      // The new object is merged too, which leaves out the members that are null.
      document.addMember(object, change.quotedName, emptyObject());
      merge(document, document.current(target)?.member(change.quotedName) as JsonNode, change);
    }
  }
}
