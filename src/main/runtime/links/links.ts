import type { MessagePort } from 'node:worker_threads';
import type { LinkRow } from '../../../contract/endpoints';
import { callError, failureOf } from '../../../contract/transport/failures';
import type { Documents } from '../../services/host';
import type { RuntimeOptions } from '../thread';
import { portChannel } from './channels';
import { addressAt, digestOf, newCredential, readInvitation, unknownCredential } from './invitation';
import { keepInvitedPort } from './invited-port';
import { Link, type LinkParts } from './link';
import type { LinkOffer, PortNotice } from './offer';

/** The side that connects must keep the credential itself. */
export type StoredLink =
  | { readonly kind: 'invited'; readonly address: string; readonly digest: string }
  | { readonly kind: 'added'; readonly address: string; readonly credential: string };

const LINK_NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;
const LINK_NAME_RULE = 'Use up to 64 letters, digits, dots, hyphens and underscores, starting with a letter or digit.';

const HOW_TO_END: Record<LinkRow['kind'], string> = {
  invited: 'It was invited from here: use "link revoke".',
  added: 'It was added here: use "link remove".',
  local: 'It joins two runtimes of one host, which ends it.',
};

/** A runtime's links: stored, dialled and admitted. */
export class Links {
  readonly #links = new Map<string, Link>();

  constructor(
    private readonly parts: LinkParts,
    private readonly stored: Documents<StoredLink>,
    private readonly options: Pick<RuntimeOptions, 'storage' | 'origin'>,
  ) {
    for (const [name, link] of stored.entries()) void this.#open(name, link);
  }

  rows(): LinkRow[] {
    const here = this.options.origin && addressAt(this.options.origin);
    return [...this.#links.values()].map(({ row }) => {
      if (row.kind !== 'invited' || row.since !== undefined || !here || row.address === here) return row;
      const moved = `The invitation names ${row.address}, but this runtime is at ${here} now.`;
      return { ...row, state: 'down', reason: `${moved} Serve it on the old port, or revoke and invite again.` };
    });
  }

  /** Gives the URL with the credential, which is not kept. */
  invite(name: string): string {
    const { origin, storage } = this.options;
    this.#requireFree(name);
    if (!origin) {
      const remedy = 'Start it with "mortise serve" or the desktop console, and invite then.';
      throw callError('NOT_LISTENING', 'The runtime has no server that a peer could connect to.', remedy);
    }
    const [address, credential] = [addressAt(origin), newCredential()];
    const link = { kind: 'invited', address, digest: digestOf(credential) } as const;
    keepInvitedPort(storage, address);
    this.stored.set(name, link);
    void this.#open(name, link);
    return `${address}#${credential}`;
  }

  async add(name: string, invitation: string): Promise<LinkRow> {
    const earlier = this.#links.get(name);
    if (earlier?.kind !== 'added') this.#requireFree(name);
    const link = { kind: 'added', ...readInvitation(invitation) } as const;
    if (this.#invitedBy(link.credential))
      throw callError('BAD_REQUEST', "That is this runtime's own invitation.", 'Add it on the other runtime.');
    this.stored.set(name, link);
    earlier?.close('The peer has replaced the link.');
    return (await this.#open(name, link)).row;
  }

  end(name: string, kind: 'invited' | 'added'): void {
    const link = this.#links.get(name);
    if (!link) throw callError('NOT_FOUND', 'There is no link of that name.', '"link list" shows them all.');
    if (link.kind !== kind)
      throw callError('BAD_REQUEST', `The link ${name} is of another kind.`, HOW_TO_END[link.kind]);
    this.stored.delete(name);
    this.#forget(name, kind === 'invited' ? 'The peer has revoked the invitation.' : 'The peer has removed the link.');
    const latest = this.stored.entries().findLast(([, each]) => each.kind === 'invited');
    keepInvitedPort(this.options.storage, latest?.[1].address);
  }

  take(offer: LinkOffer): void {
    if (offer.kind === 'socket') return this.#admit(offer.credential, offer.port);
    // No operator's name has a colon.
    const name = `local:${offer.name}`;
    if (!offer.port) return this.#forget(name, 'The host has removed the link.');
    const link = this.#links.get(name) ?? new Link(this.parts, name, 'local');
    this.#links.set(name, link);
    link.attach(portChannel(offer.port));
  }

  close(): void {
    for (const name of [...this.#links.keys()]) this.#forget(name, "The peer's runtime has stopped.");
  }

  #requireFree(name: string): void {
    // The text is not repeated: with a line's words the wrong way round, it is the invitation.
    if (!LINK_NAME.test(name)) throw callError('BAD_REQUEST', 'That is no name for a link.', LINK_NAME_RULE);
    if (this.#links.has(name))
      throw callError(
        'DUPLICATE_LINK',
        `There is a link ${name} already.`,
        'Choose another name, or end that link first.',
      );
  }

  async #open(name: string, stored: StoredLink): Promise<Link> {
    const link = new Link(this.parts, name, stored.kind, stored.address);
    this.#links.set(name, link);
    if (stored.kind === 'added') await link.keepDialing(stored.address, stored.credential);
    return link;
  }

  #forget(name: string, told: string): void {
    const link = this.#links.get(name);
    this.#links.delete(name);
    link?.close(told);
  }

  /** Digests are compared, so the time that it takes tells nothing of a credential. */
  #invitedBy(credential: string): Link | undefined {
    const digest = digestOf(credential);
    const found = this.stored.entries().find(([, link]) => link.kind === 'invited' && link.digest === digest);
    return found && this.#links.get(found[0]);
  }

  #admit(credential: string, port: MessagePort): void {
    const link = this.#invitedBy(credential);
    const refusal = !link
      ? unknownCredential()
      : link.isInUse && callError('LINK_IN_USE', 'Another connection is using this invitation.');
    port.postMessage({ type: 'verdict', refusal: refusal ? failureOf(refusal) : undefined } satisfies PortNotice);
    if (refusal) port.close();
    else link?.attach(portChannel(port));
  }
}
