import { IllegalStateException } from '../../api';
import { Calls } from './calls';
import { Changes } from './changes';
import type { Configuration } from './configuration';
import { Events } from './events';
import { WiringViews } from './facade/wiring';
import { Hooks } from './hooks';
import type { KernelHost } from './host';
import { Activator } from './lifecycle/activator';
import { Installer } from './lifecycle/installer';
import { Launcher } from './lifecycle/launcher';
import type { BundleRecord } from './lifecycle/record';
import { Refresher } from './lifecycle/refresher';
import { StartLevels } from './lifecycle/start-levels';
import { Starter } from './lifecycle/starter';
import { BundleTable } from './lifecycle/table';
import { Registry } from './registry/registry';
import type { CodeLoader } from './sandbox/code-loader';
import { Security } from './security/security';
import { ServicePolicy } from './security/service-policy';
import type { Store } from './storage';
import { Container } from './wires/container';
import { Spaces } from './wires/spaces';

/** What exists only between init and stop. */
export interface Session {
  readonly store: Store;
  readonly loader: CodeLoader;
  readonly uuid: string;
}

/** The parts of one framework. They reach each other through here; bundles reach none of them. */
export class Kernel {
  readonly calls: Calls;
  readonly changes = new Changes();
  readonly events = new Events(this);
  readonly hooks = new Hooks(this);
  readonly security = new Security(this);
  readonly servicePolicy = new ServicePolicy(this);
  readonly registry = new Registry(this);
  readonly container = new Container(this);
  readonly spaces = new Spaces(this);
  readonly views = new WiringViews(this);
  readonly installer = new Installer(this);
  readonly activator = new Activator(this);
  readonly starter = new Starter(this);
  readonly refresher = new Refresher(this);
  readonly startLevels = new StartLevels(this);
  readonly launcher = new Launcher(this);
  readonly table: BundleTable;

  constructor(
    readonly configuration: Configuration,
    readonly host: KernelHost,
  ) {
    this.calls = new Calls((bundle, error) => this.events.error(bundle, error), host.probe?.running);
    this.table = new BundleTable(this);
  }

  get system(): BundleRecord {
    return this.table.system;
  }

  get session(): Session {
    return this.assertRunning();
  }

  assertRunning(): Session {
    const { session } = this.launcher;
    if (session) return session;
    throw new IllegalStateException('The framework is not running.', { remedy: 'Call init() or start() on it first.' });
  }

  get store(): Store {
    return this.session.store;
  }
}
