import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectionOptions, SecureContextOptions, SecureVersion, TlsOptions } from 'node:tls';
import { loadCrypto, loadTls } from '../base/built-ins.ts';
import { ConfigurationError } from '../base/errors.ts';
import type { Config } from './config/config.ts';
import { systemMessageOf } from './config/system-message.ts';

// The `tls-` parameters as Node's options. Each call reads the files again, and throws a ConfigurationError at a fault.

const MAX_FILE_BYTES = 4 * 2 ** 20;
const VERSIONS: readonly SecureVersion[] = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'];
const DEFAULT_VERSIONS = 'TLSv1.2 TLSv1.3';

type PathParameter =
  `tls-${'' | 'client-'}${'cert' | 'key'}-file` | `tls-ca-cert-${'file' | 'dir'}` | 'tls-dh-params-file';

function readPem(path: string): string {
  const stats = statSync(path);
  if (!stats.isFile() || stats.size > MAX_FILE_BYTES) throw new Error('it is not a file of up to 4 MiB');
  return readFileSync(path, 'latin1');
}

function readFolder(folder: string): string {
  const paths = readdirSync(folder).map((name) => join(folder, name));
  const files = paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  return files
    .map(readPem)
    .flatMap((text) => text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [])
    .join('\n');
}

/** Node takes a text without any PEM block for an empty list, and says nothing. */
function read(config: Config, name: PathParameter): string {
  if (config.values[name] === '') throw new ConfigurationError(`TLS needs ${name}`);
  const path = config.resolvePath(config.values[name]);
  try {
    const text = name === 'tls-ca-cert-dir' ? readFolder(path) : readPem(path);
    if (!text.includes('-----BEGIN ')) throw new Error('it holds nothing in PEM format');
    return text;
  } catch (cause) {
    throw new ConfigurationError(`${name}: cannot use ${path}: ${systemMessageOf(cause)}`, { cause });
  }
}

function identity(config: Config, prefix: 'tls' | 'tls-client'): SecureContextOptions {
  return {
    cert: read(config, `${prefix}-cert-file`),
    key: read(config, `${prefix}-key-file`),
    passphrase: config.values[`${prefix}-key-file-pass`],
  };
}

/** Never Node's list of public authorities: any of their customers would get in. */
function authorities(config: Config): string[] {
  const names = (['tls-ca-cert-file', 'tls-ca-cert-dir'] as const).filter((name) => config.values[name] !== '');
  if (names.length === 0) throw new ConfigurationError('TLS needs tls-ca-cert-file or tls-ca-cert-dir to check peers');
  return names.map((name) => read(config, name));
}

function versions({ values }: Config): SecureContextOptions {
  const typed = (values['tls-protocols'].trim() || DEFAULT_VERSIONS).toLowerCase().split(/\s+/);
  const allowed = VERSIONS.filter((version) => typed.includes(version.toLowerCase()));
  if (allowed.length < new Set(typed).size) {
    throw new ConfigurationError(`tls-protocols: the versions are ${VERSIONS.join(', ')}`);
  }
  const { SSL_OP_NO_TLSv1_1, SSL_OP_NO_TLSv1_2 } = loadCrypto().constants;
  const gaps =
    (allowed.includes('TLSv1.1') ? 0 : SSL_OP_NO_TLSv1_1) | (allowed.includes('TLSv1.2') ? 0 : SSL_OP_NO_TLSv1_2);
  return { minVersion: allowed[0], maxVersion: allowed.at(-1), secureOptions: gaps };
}

/** Node has one list for both kinds, and tells TLS 1.3's suites by their names. */
function ciphers({ values }: Config): string {
  const defaults = loadTls().DEFAULT_CIPHERS.split(':');
  const defaultsOf = (suites: boolean): string =>
    defaults.filter((name) => name.startsWith('TLS_') === suites).join(':');
  return `${values['tls-ciphersuites'] || defaultsOf(true)}:${values['tls-ciphers'] || defaultsOf(false)}`;
}

/** For `tls-port`. With `tls-auth-clients optional`, the caller must turn away a certificate that is not `authorized`. */
export function incomingTlsOptions(config: Config): TlsOptions {
  const { values } = config;
  const requestCert = values['tls-auth-clients'] !== 'no';
  const { secureOptions = 0, ...range } = versions(config);
  return {
    ...identity(config, 'tls'),
    ...range,
    ca: requestCert ? authorities(config) : [],
    requestCert,
    rejectUnauthorized: values['tls-auth-clients'] === 'yes',
    ciphers: ciphers(config),
    honorCipherOrder: values['tls-prefer-server-ciphers'],
    dhparam: values['tls-dh-params-file'] === '' ? undefined : read(config, 'tls-dh-params-file'),
    secureOptions: secureOptions | (values['tls-session-caching'] ? 0 : loadCrypto().constants.SSL_OP_NO_TICKET),
    sessionTimeout: values['tls-session-cache-timeout'],
  };
}

/** For links that this server opens: `loadTls().connect({ host, port, ...outgoingTlsOptions(config) })`. */
export function outgoingTlsOptions(config: Config): ConnectionOptions {
  return {
    ...identity(config, config.values['tls-client-cert-file'] === '' ? 'tls' : 'tls-client'),
    ...versions(config),
    ca: authorities(config),
    ciphers: ciphers(config),
    rejectUnauthorized: true,
    // As in Redis, the authority vouches for a peer whatever its name, since nodes know each other by address.
    checkServerIdentity: () => undefined,
  };
}
