import { ReplyError } from '../../base/errors.ts';
import type { Args } from '../../resp/args.ts';

export const subcommandSyntaxError = (args: Args): ReplyError =>
  new ReplyError(
    `ERR unknown subcommand or wrong number of arguments for '${args.at(1)}'. Try ${args.at(0).toString().toUpperCase()} HELP.`,
  );
