import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { callError } from '../../contract/transport/failures';

/** Nothing that is typed is shown. */
async function prompt(question: string): Promise<string> {
  const { stdin } = process;
  // An open shell would echo the keys, complete them and keep them in its history.
  const shells = stdin.listeners('keypress') as (() => void)[];
  stdin.removeAllListeners('keypress');
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: stdin, output, terminal: true, historySize: 0 });
  process.stderr.write(question);
  try {
    return await terminal.question('');
  } catch {
    throw callError('CANCELLED', 'No password was given.');
  } finally {
    terminal.close();
    process.stderr.write('\n');
    for (const listener of shells) stdin.on('keypress', listener).setRawMode(true).resume();
  }
}

/** From the environment or the terminal: an argument would show in the list of processes. */
export async function readPassword(variable: string, question: string, twice = false): Promise<string> {
  const given = process.env[variable];
  if (given) return given;
  if (!process.stdin.isTTY)
    throw callError('BAD_REQUEST', 'There is no terminal on which to ask for the password.', `Set ${variable}.`);
  const password = await prompt(question);
  if (twice && password !== (await prompt('Again: '))) throw callError('BAD_PASSWORD', 'The two passwords differ.');
  return password;
}
