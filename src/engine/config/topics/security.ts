import {
  count,
  directive,
  IMMUTABLE,
  oneOf,
  parameter,
  port,
  text,
  unavailable,
  upTo32Bits,
  yesNo,
} from '../parameter.ts';

const SECRET = { secret: true } as const;
const START_ONLY = { access: 'start-only' } as const;

export const security = {
  requirepass: parameter(text, '', 'The password of the default user.', SECRET),
  user: parameter(directive(1, Infinity), '', 'A user and its ACL rules. Repeat it for each user.', {
    ...START_ONLY,
    ...SECRET,
  }),
  aclfile: parameter(text, '', 'A file of users and their ACL rules.', IMMUTABLE),
  'acllog-max-len': parameter(count, '128', 'The most entries in ACL LOG.'),
  'acl-pubsub-default': parameter(
    oneOf(['allchannels', 'resetchannels']),
    'resetchannels',
    'The channels that a new user may use.',
  ),
  'rename-command': parameter(directive(2, 2), '', 'A command and its new name. An empty name removes it.', START_ONLY),
  'tls-port': parameter(port, '0', 'The TLS port. 0 turns TLS off.', { appliedLater: true }),
  'tls-cert-file': parameter(text, '', 'The certificate of the server, as PEM.'),
  'tls-key-file': parameter(text, '', 'Its private key, as PEM.'),
  'tls-key-file-pass': parameter(text, '', 'The passphrase of that key.', SECRET),
  'tls-client-cert-file': parameter(text, '', 'Another certificate for links that this server opens.'),
  'tls-client-key-file': parameter(text, '', 'Its private key, as PEM.'),
  'tls-client-key-file-pass': parameter(text, '', 'The passphrase of that key.', SECRET),
  'tls-ca-cert-file': parameter(text, '', 'A file of the authorities that peers are checked against.'),
  'tls-ca-cert-dir': parameter(text, '', 'A folder of such files.'),
  'tls-auth-clients': parameter(oneOf(['no', 'yes', 'optional']), 'yes', 'Whether clients must show a certificate.'),
  'tls-auth-clients-user': parameter(
    unavailable(oneOf(['cn', 'uri', 'off']), 'logging in by certificate', 'off'),
    'off',
    "The field of a client's certificate that names its user.",
    { since: { redis: '8.6.0', valkey: '9.0.0' } },
  ),
  'tls-dh-params-file': parameter(text, '', 'A file of Diffie-Hellman parameters.'),
  'tls-protocols': parameter(text, '', 'The versions to allow, such as `TLSv1.2 TLSv1.3`.'),
  'tls-ciphers': parameter(text, '', 'The ciphers to allow up to TLS 1.2.'),
  'tls-ciphersuites': parameter(text, '', 'The cipher suites to allow in TLS 1.3.'),
  'tls-prefer-server-ciphers': parameter(yesNo, 'no', 'Whether the server picks the cipher.'),
  'tls-session-caching': parameter(yesNo, 'yes', 'Whether clients may resume sessions.'),
  'tls-session-cache-timeout': parameter(upTo32Bits, '300', 'Seconds for which a session can be resumed.'),
  'tls-replication': parameter(yesNo, 'no', 'Whether a replica reaches its primary over TLS.'),
  'tls-cluster': parameter(unavailable(yesNo, 'TLS', 'no'), 'no', 'Whether the nodes of a cluster talk over TLS.'),
};
