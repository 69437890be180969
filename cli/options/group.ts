import type { Command, Option } from 'commander';

/** Adds options under a heading of the command's help. */
export function addGroup(command: Command, heading: string, options: Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(heading));
  return command;
}
