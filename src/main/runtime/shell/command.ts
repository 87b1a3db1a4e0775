import type { CommandFlag } from '../../../api';
import type { Input, Output, RuntimeProcedureName } from '../../../contract';
import { callError } from '../../../contract/transport/failures';

export type Result = Output<'shell.run'>;

/** One line being run. A command reaches the runtime only through the contract, as the line's caller. */
export interface Invocation {
  readonly args: readonly string[];
  /** By long name. One that takes no value is `true`. */
  readonly flags: Readonly<Record<string, string | boolean | undefined>>;
  readonly cwd: string;
  call<N extends RuntimeProcedureName>(name: N, input: Input<N>): Promise<Output<N>>;
  /** A file of the runtime's machine, from `cwd`. Both need the admin role, and are audited. */
  readFile(name: string): Promise<Uint8Array>;
  /** A new file is for its owner alone, as it may hold secrets. */
  writeFile(name: string, content: string | Uint8Array, overwrite: boolean): Promise<void>;
}

export type Flag = CommandFlag;

export interface Command {
  /** One word, or two as in `policy list`. */
  readonly name: string;
  /**
   * Such as `NAME [PATH]` or `PATH...`. It also sets how many arguments are accepted and what Tab completes
   * (see `values.ts`). What is typed for a word such as PASSWORD is kept nowhere (see `secrets.ts`).
   */
  readonly usage?: string;
  readonly summary: string;
  readonly flags?: Readonly<Record<string, Flag>>;
  run(invocation: Invocation): Promise<Result>;
}

export interface Listed extends Command {
  /** Its heading in the help. */
  readonly group: string;
  /** It is a bundle's. */
  readonly added?: boolean;
}

/** Each file in the folder `commands` exports the result as `commands`. */
export const defineCommands = (commands: readonly Command[]): readonly Command[] => commands;

export function misuse(message: string, remedy?: string): Error {
  return callError('BAD_REQUEST', message, remedy);
}

export function wholeNumber(text: string, what: string): number {
  if (!/^\d{1,9}$/.test(text)) throw misuse(`"${text}" is not ${what}.`, 'Give a whole number.');
  return Number(text);
}
