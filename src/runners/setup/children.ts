import type { RunnerOptions } from '../../embedded/runner-options.ts';
import { redirectedBy } from '../addresses.ts';
import type { FileServer } from '../file-server.ts';
import { Redirect, type Target } from '../redirect.ts';

// `fork` and `new Worker` pass `--import` on. A process or thread that a test starts must not get a server of its own:
// it is part of the application, and needs the test's.

interface Offer {
  readonly target: Target;
  readonly redirect: RunnerOptions['redirect'];
  /** node:test sets this variable for the process of each test file, which tells that from a child of a test. */
  readonly testContext: string | undefined;
}

export function offerToChildren({ server: { host, port, tlsPort }, options: { redirect } }: FileServer): void {
  const offer: Offer = { target: { host, port, tlsPort }, redirect, testContext: process.env.NODE_TEST_CONTEXT };
  process.env.RESPITE_PARENT = JSON.stringify(offer);
}

/** Returns false if this is no child of a test. */
export function joinParent(): boolean {
  const { RESPITE_PARENT, NODE_TEST_CONTEXT } = process.env;
  const offer: Offer | undefined = RESPITE_PARENT ? JSON.parse(RESPITE_PARENT) : undefined;
  if (!offer || offer.testContext !== NODE_TEST_CONTEXT) return false;
  new Redirect(redirectedBy(offer.redirect), offer.target).install(globalThis);
  return true;
}
