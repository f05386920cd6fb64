// How releases word the errors of connections, scripts and the server as a whole. Each pair is ours, which is Redis 8.8's,
// and what `String.replace` makes of it.

type Wordings = readonly (readonly [ours: string | RegExp, theirs: string])[];

export const OLDER_SERVER_ERRORS: Wordings = [[/^ERR unknown command '[^']*'$/, '$&, with args beginning with: ']];

export const REDIS_7_2_SERVER_ERRORS: Wordings = [
  ...OLDER_SERVER_ERRORS,
  ['ERR Invalid log level.', 'ERR Invalid debug level.'],
];

export const VALKEY_SERVER_ERRORS: Wordings = [
  ...OLDER_SERVER_ERRORS,
  [/^(BUSY|LOADING|MISCONF) Redis (?=is )/, '$1 Valkey '],
  ['NOSCRIPT No matching script. Please use EVAL.', 'NOSCRIPT No matching script.'],
  [/^(ERR This )Redis (instance is not configured to use an ACL .*have a )Redis (.* in the )Redis /, '$1$2$3'],
  [/^(ERR WAIT cannot be used with replica instances.*)since Redis 4\.0 /, '$1'],
  [/^(ERR (?:Unknown|Wrong number of args calling) )Redis (?=command)/, '$1'],
  [/^(ERR Please specify at least one argument for this )redis lib /, '$1'],
  [/^ERR Lua redis lib command arguments/, 'ERR Command arguments'],
  [/^ERR Unexpected engine in script shebang: #!(.*)/s, "ERR Could not find scripting engine '$1'"],
  [/^ERR Error registering functions: ERR Library (?=names can only)/, 'ERR Function '],
  [/^ERR Error registering functions: (?=ERR Function already exists)/, ''],
  [
    /^(ERR (?:Error registering functions: ERR )?[\w ]{0,60})redis\.(?=register_function|(log|setresp|set_repl|acl_check_cmd)\()/,
    '$1server.',
  ],
];

export const VALKEY_9_1_SERVER_ERRORS: Wordings = [
  ...VALKEY_SERVER_ERRORS,
  ['ERR This Redis command is not allowed from script', 'ERR This Valkey command is not allowed from script'],
];
