/** States what a memory layout assumes of its constants, so that changing one of them fails at once and not subtly. */
export function assertLayout(holds: boolean, assumption: string): void {
  if (!holds) throw new Error(`A memory layout is broken: ${assumption}`);
}
