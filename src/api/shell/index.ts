import { serviceKey } from '../service';

/** One line being run. */
export interface CommandCall {
  readonly args: readonly string[];
  /** By long name. One that takes no value is `true`. */
  readonly flags: Readonly<Record<string, string | boolean | undefined>>;
}

export interface CommandFlag {
  readonly summary: string;
  /** One letter. */
  readonly short?: string;
  /** What its value is called in the help, if it takes one. */
  readonly value?: string;
}

export interface ShellCommand {
  readonly summary: string;
  /** Such as `TANK [on|off]` or `NAME...`. It sets how many arguments are accepted, and what Tab completes. */
  readonly usage?: string;
  readonly flags?: Readonly<Record<string, CommandFlag>>;
  /** Gives, or promises, a string to print or any other value to print as JSON. */
  run(call: CommandCall): unknown;
}

/** Adds the line `SCOPE KEY` to the shell for each of its keys. Register it with `osgi.command.scope`. */
export type CommandProvider = Readonly<Record<string, ShellCommand>>;
export const CommandProvider = serviceKey<CommandProvider>('org.eclipse.osgi.framework.console.CommandProvider');

export const CommandConstants = Object.freeze({
  /** The first word of the provider's commands. */
  COMMAND_SCOPE: 'osgi.command.scope',
  /** The keys that are commands. By default, all. */
  COMMAND_FUNCTION: 'osgi.command.function',
} as const);
