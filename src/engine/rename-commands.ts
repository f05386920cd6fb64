import { ConfigurationError, messageOf } from '../base/errors.ts';
import { quote } from '../base/quoting.ts';
import { isForeignCommand } from './acl/foreign-names.ts';
import { lowerCase } from './acl/rule-error.ts';
import { bytesOfText } from './config/encoding.ts';
import type { Engine } from './engine.ts';

/** Applies `rename-command`. */
export function renameCommands({ config, commands }: Engine): void {
  for (const [index, [name, newName]] of config.values['rename-command'].entries()) {
    // Hardened files take away commands that Respite never had.
    if (!commands.original(name) && !name.includes('|') && isForeignCommand(lowerCase(name))) continue;
    try {
      commands.rename(bytesOfText(name), bytesOfText(newName));
    } catch (error) {
      throw new ConfigurationError(
        `${config.placeOf('rename-command', index)}: ${messageOf(error)} (in rename-command ${quote(bytesOfText(name))})`,
      );
    }
  }
}
