/** The base class of every error that Respite throws at its users. */
export class RespiteError extends Error {
  override name = 'RespiteError';
}

/** An option, flag or parameter has a value that cannot be used. The message names it. */
export class ConfigurationError extends RespiteError {
  override name = 'ConfigurationError';
}

/** An error reply. The message starts with its code, as on the wire: `ERR syntax error`. */
export class ReplyError extends RespiteError {
  override name = 'ReplyError';

  constructor(message: string) {
    // An error reply is an ordinary answer, and capturing a stack would cost more than the command.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = limit;
  }
}

export const syntaxError = (): ReplyError => new ReplyError('ERR syntax error');

export const wrongType = (): ReplyError =>
  new ReplyError('WRONGTYPE Operation against a key holding the wrong kind of value');

export const wrongArity = (commandName: string): ReplyError =>
  new ReplyError(`ERR wrong number of arguments for '${commandName}' command`);

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** For the log of a fault that is ours. */
export const stackOf = (error: unknown): string => String(error instanceof Error ? error.stack : error);
