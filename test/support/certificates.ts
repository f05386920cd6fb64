import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// For tests only, and valid until 2127. `authority` signed `server`, `renewed` and `client`; `stranger` signed itself.
// `server-locked.key` is `server.key` under the passphrase `open-sesame`.

export const certificatePath = (name) => fileURLToPath(new URL(`certificates/${name}`, import.meta.url));

/** A server's parameters, all but `tls-port`. */
export const TLS_SETTINGS = {
  'tls-cert-file': certificatePath('server.crt'),
  'tls-key-file': certificatePath('server.key'),
  'tls-ca-cert-file': certificatePath('authority.crt'),
};

/** A client's options for node:tls. Without a name it shows no certificate. */
export const tlsOptionsOf = (name) => ({
  ca: readFileSync(certificatePath('authority.crt')),
  ...(name && {
    cert: readFileSync(certificatePath(`${name}.crt`)),
    key: readFileSync(certificatePath(`${name}.key`)),
  }),
});
