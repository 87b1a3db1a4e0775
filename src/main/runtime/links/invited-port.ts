// Invitations name a port. While there are any, a file tells the next server which port to try first.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const NAME = 'link.port';

export function keepInvitedPort(storage: string, address: string | undefined): void {
  if (address === undefined) rmSync(join(storage, NAME), { force: true });
  else writeFileSync(join(storage, NAME), `${new URL(address).port}\n`, { flush: true });
}

export function readInvitedPort(storage: string): number | undefined {
  try {
    const port = Number(readFileSync(join(storage, NAME), 'utf8'));
    return Number.isInteger(port) && port > 0 && port < 65_536 ? port : undefined;
  } catch {
    return undefined;
  }
}
