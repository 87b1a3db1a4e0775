// How `exec` and `shell` send a line, and print its answer.
import type { Output } from '../../contract';
import type { Call } from '../../contract/client';
import { passwordLine } from '../../contract/shell-words';
import { readPassword } from './password';

const readNewPassword = (): Promise<string> => readPassword('MORTISE_NEW_PASSWORD', 'New password: ', true);

/** Passwords that a line leaves out are asked for, and so stay off the screen and out of the list of processes. */
export async function runLine(call: Call, line: string): Promise<Output<'shell.run'>> {
  const asked = passwordLine(line);
  const name = asked?.user;
  if (name !== undefined) {
    const json = await call('users.setPassword', { name, password: await readNewPassword() });
    return { json, text: `Set the password of ${name}.` };
  }
  if (asked) {
    const current = await readPassword('MORTISE_PASSWORD', 'Current password: ');
    const json = await call('session.changePassword', { current, password: await readNewPassword() });
    return { json, text: 'Changed your password.' };
  }
  return call('shell.run', { line, cwd: process.cwd() });
}

export function printOutput(text: string): void {
  if (text !== '') console.log(text.replace(/\n$/, ''));
}
