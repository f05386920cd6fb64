import type { Action } from './sequences.ts';

type Test<Item> = (items: readonly Item[]) => Promise<boolean>;

/** Removes ever smaller runs of items for as long as `stillFails`. */
async function removeItems<Item>(items: readonly Item[], stillFails: Test<Item>): Promise<readonly Item[]> {
  let kept = items;
  for (let run = Math.ceil(kept.length / 2); run >= 1; run = run === 1 ? 0 : Math.ceil(run / 2)) {
    for (let at = 0; at < kept.length; ) {
      const fewer = kept.toSpliced(at, run);
      if (fewer.length > 0 && (await stillFails(fewer))) kept = fewer;
      else at += run;
    }
  }
  return kept;
}

/** Drops actions, then commands inside transactions. Words stay: without one, a request might no longer be safe. */
export async function shrink(actions: readonly Action[], stillFails: Test<Action>): Promise<readonly Action[]> {
  let kept = await removeItems(actions, stillFails);
  for (const [at, action] of kept.entries()) {
    const commands = await removeItems(action.commands, (fewer) =>
      stillFails(kept.with(at, { ...action, commands: fewer })),
    );
    kept = kept.with(at, { ...action, commands });
  }
  return removeItems(kept, stillFails);
}
