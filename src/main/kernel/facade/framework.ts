import {
  BundleException,
  type BundleInput,
  type Framework,
  type FrameworkEvent,
  type FrameworkListener,
} from '../../../api';
import { sealClass } from '../../../api/seal';
import { closeInput } from '../content';
import type { Kernel } from '../kernel';
import type { BundleRecord } from '../lifecycle/record';
import { BundleFacade } from './bundle';

/** The system bundle, whose life cycle is the framework's. */
export class FrameworkFacade extends BundleFacade implements Framework {
  readonly #kernel: Kernel;

  constructor(kernel: Kernel, record: BundleRecord) {
    super(kernel, record);
    this.#kernel = kernel;
    Object.freeze(this);
  }

  async init(...listeners: FrameworkListener[]): Promise<void> {
    this.#check('execute');
    return this.#kernel.launcher.init(listeners);
  }

  override async start(): Promise<void> {
    this.#check('execute');
    return this.#kernel.launcher.start();
  }

  override async stop(): Promise<void> {
    this.#check('execute');
    this.#kernel.launcher.stop(false);
  }

  override async update(input?: BundleInput): Promise<void> {
    try {
      this.#check('lifecycle');
    } finally {
      if (input) await closeInput(input);
    }
    this.#kernel.launcher.stop(true);
  }

  override async uninstall(): Promise<void> {
    throw new BundleException('INVALID_OPERATION', 'The system bundle cannot be uninstalled.', {
      remedy: 'Stop the framework instead.',
    });
  }

  waitForStop(timeoutMs = 0): Promise<FrameworkEvent> {
    return this.#kernel.launcher.waitForStop(timeoutMs);
  }

  #check(action: string): void {
    this.#kernel.security.checkAdmin(this.#kernel.system, action);
  }
}
sealClass(FrameworkFacade);
