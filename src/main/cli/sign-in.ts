import { Option } from 'commander';
import type { LinkClient } from '../../contract/transport/link-client';
import { readPassword } from './password';

export const userOption = (): Option =>
  new Option('--user <name>', 'sign in, with the password in MORTISE_PASSWORD or from a prompt');

/** Whom `--user` names. */
export interface Account {
  /** Does nothing while the client's session holds. */
  signIn(client: LinkClient): Promise<void>;
  signOut(client: LinkClient): Promise<void>;
}

export async function accountOf(user: string | undefined): Promise<Account | undefined> {
  if (user === undefined) return undefined;
  const password = await readPassword('MORTISE_PASSWORD', `Password of ${user}: `);
  return {
    async signIn(client) {
      if ((await client.call('session.current', {})).user === user) return;
      client.present((await client.call('session.signIn', { user, password })).token);
    },
    // If the runtime has gone, the session ends by expiring.
    signOut: async (client) => void (await client.call('session.signOut', {}).catch(() => undefined)),
  };
}
