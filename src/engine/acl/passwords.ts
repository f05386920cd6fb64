import { loadCrypto } from '../../base/built-ins.ts';
import { RuleError } from './rule-error.ts';

/** SHA-256 in hexadecimal, the only form in which a user's password is kept. */
export const hashOf = (password: string): string =>
  loadCrypto().createHash('sha256').update(password, 'latin1').digest('hex');

export function checkedHash(hash: string): string {
  if (/^[0-9a-f]{64}$/.test(hash)) return hash;
  throw new RuleError(
    'The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters',
  );
}

/** Its duration does not depend on which hash matches, or on how nearly. */
export function matchesAny(password: string, hashes: Iterable<string>): boolean {
  const { timingSafeEqual } = loadCrypto();
  const given = Buffer.from(hashOf(password));
  let found = false;
  for (const hash of hashes) found = timingSafeEqual(given, Buffer.from(hash)) || found;
  return found;
}
