// A line that sets a password and leaves it out asks for it in a dialog, so that it is never on the screen.
import { PasswordDialog } from '../sign-in/password-dialog';
import { useIdentity } from '../state/identity';
import { refusalOf } from '../state/roles';
import { showDialog } from '../ui/dialog';
import type { PasswordLine } from '../../contract/shell-words';

/** Gives the line's answer. It rejects if no password was set. */
export async function askForPassword({ user }: PasswordLine): Promise<string> {
  const refusal = user !== undefined && refusalOf('users.setPassword', useIdentity.getState());
  if (refusal) throw new Error(refusal);
  const outcome = await new Promise<string | undefined>((resolve) =>
    showDialog((close) => {
      const end = (text?: string): void => (close(), resolve(text));
      return <PasswordDialog user={user} onDone={end} onClose={() => end()} />;
    }),
  );
  if (!outcome) throw new Error('Cancelled. The password is unchanged.');
  return `${outcome}.`;
}
