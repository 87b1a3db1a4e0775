// `mortise dev`: a bundle follows its folder.
import type { BundleRow } from '../../contract/bundles';
import type { Client, LinkState } from '../../contract/client';
import type { Failure } from '../../contract/declare';
import type { LogEntry } from '../../contract/log';
import type { RuntimeStatus } from '../../contract/supervisor';
import { failureOf } from '../../contract/transport/failures';
import { Analyses } from '../authoring/analyses';
import { syncTypes } from '../authoring/api-types';
import { deploy } from '../authoring/deploy';
import { packBundle, type Packed } from '../authoring/pack';
import { requireBundleFolder } from '../authoring/project';
import { watchProject } from '../authoring/watch';
import { titleOf } from '../runtime/shell/names';
import { printable } from '../runtime/shell/text';
import { Connection, type ConnectionFlags } from './connection';
import { warningLines } from './packing';
import { onStopSignal } from './stop-signals';

/** Further lines are indented, so that none can pass for an entry of its own. */
function say(label: string, ...parts: (string | undefined)[]): void {
  const text = printable(parts.filter(Boolean).join('\n')).replaceAll('\n', `\n${' '.repeat(15)}`);
  console.log(`${new Date().toTimeString().slice(0, 8)} ${label.padEnd(5)} ${text}`);
}

class Follower {
  readonly #analyses = new Analyses();
  /** The newest build that succeeded, and the one that the runtime has. */
  #built: Packed | undefined;
  #sent: Packed | undefined;
  #bundle: BundleRow | undefined;
  #due = { build: false, work: false };
  #working = false;
  /** What the log has shown during this update. */
  #shown: string[] | undefined;
  #link: LinkState = 'open';
  #crash: string | undefined;
  #ended = false;

  constructor(
    private readonly folder: string,
    private readonly connection: Connection,
  ) {
    connection.use((client: Client) => {
      client.on('log.appended', (entries) => entries.forEach((entry) => this.#show(entry)));
      client.on('runtime.changed', (status) => this.#onStatus(status));
      client.onLink((state) => this.#onLink(state));
    });
  }

  /** One round runs at a time. What is asked for meanwhile makes one more. */
  request(build: boolean): void {
    this.#due = { build: build || this.#due.build, work: true };
    if (!this.#working) void this.#work();
  }

  end(): void {
    this.#ended = true;
  }

  async #work(): Promise<void> {
    this.#working = true;
    while (this.#due.work && !this.#ended) {
      const { build } = this.#due;
      this.#due = { build: false, work: false };
      try {
        if (build) await this.#build();
        await this.#send();
      } catch (error) {
        if (!this.#ended) this.#fail(failureOf(error));
      }
      this.#shown = undefined;
    }
    this.#working = false;
  }

  async #build(): Promise<void> {
    const before = this.#built;
    this.#built = undefined;
    const packed = await packBundle(this.folder, this.#analyses);
    const isSame = before && Buffer.compare(before.bytes, packed.bytes) === 0;
    this.#built = isSame ? before : packed;
    if (!isSame) for (const line of warningLines(this.folder, packed)) say('dev', line);
  }

  async #send(): Promise<void> {
    const packed = this.#built;
    if (!packed || packed === this.#sent) return;
    if (this.#link !== 'open') return say('dev', 'Built. It will be sent when the runtime is back.');
    const shown = (this.#shown = [] as string[]);
    // A bundle that brings the runtime down must not be sent again by itself.
    this.#sent = packed;
    const { bundle, updated, failure } = await deploy(this.connection.call, packed, this.#bundle);
    this.#bundle = bundle;
    if (failure && !shown.some((message) => message.includes(failure.message))) this.#fail(failure);
    say('dev', `${updated ? 'Updated' : 'Installed'} ${titleOf(bundle)}, which is ${bundle.state}.`);
  }

  #fail({ message, stack, remedy }: Failure): void {
    if (message !== this.#crash) say('ERROR', message, stack, remedy);
  }

  #show({ bundle, bundleId, logger, level, message, stack }: LogEntry): void {
    const isOwn = bundleId === this.#bundle?.id || bundle === this.#sent?.symbolicName;
    // An update may break the bundles that use this one.
    const isCaused = this.#shown !== undefined && level === 'ERROR';
    if (!(isOwn || isCaused) || (logger === 'Events.Bundle' && level === 'INFO') || message === this.#crash) return;
    // An update and its refresh both try to start the bundle.
    if (level === 'ERROR' && this.#shown?.includes(message)) return;
    this.#shown?.push(message);
    say(level, isOwn ? message : `${bundle}: ${message}`, stack);
  }

  #onStatus({ state, failure }: RuntimeStatus): void {
    if (failure) this.#fail(failure);
    this.#crash = state === 'running' ? undefined : failure?.message;
  }

  #onLink(state: LinkState): void {
    if (state === this.#link || state === 'connecting' || this.#ended) return;
    this.#link = state;
    const news = {
      lost: 'The connection to the runtime is lost. Waiting for it.',
      refused: 'The runtime has a new token. If you gave --connect, start again with its new URL.',
      open: 'The runtime is back.',
    };
    say('dev', news[state]);
    if (state !== 'open') return;
    this.#sent = undefined;
    this.request(false);
  }
}

/** Runs until a signal comes. The bundle stays installed. */
export async function develop(folder: string, flags: ConnectionFlags): Promise<void> {
  requireBundleFolder(folder);
  syncTypes(folder);
  const stopped = new Promise<void>((resolve) => onStopSignal(resolve));
  const connection = await Connection.open(flags);
  const follower = new Follower(folder, connection);
  try {
    const unwatch = watchProject(folder, () => follower.request(true));
    console.log(`${connection.description}\nEach save updates the bundle. Ctrl+C ends that.`);
    follower.request(true);
    await stopped;
    unwatch();
  } finally {
    follower.end();
    await connection.close();
  }
}
