import { ConfigurationAdmin, ManagedService, ManagedServiceFactory } from '../../../api';
import { type Offer, whiteboard } from '../event/whiteboard';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';
import { createAdmin } from './facades';
import { announcer } from './listeners';
import { Plugins } from './plugins';
import { Repository } from './repository';
import { type Surroundings, Target } from './target';

/** Configuration Admin (Compendium 104). Making one registers it. */
export class ConfigurationService {
  readonly repository: Repository;
  /** In the order registered, which decides who binds an unbound configuration. */
  readonly targets = new Set<Target>();

  /** `touched` learns of each PID about which there is something new to say. */
  constructor(
    private readonly host: ServiceHost,
    log: Log,
    touched: (pid: string) => void,
  ) {
    const repository = (this.repository = new Repository(host));
    const around: Surroundings = { host, log, repository, plugins: new Plugins(host, log), touched };
    const deliverAgain = (pid: string): void => host.privileged(() => this.#refresh(pid, true));
    const registration = host.context.registerServiceFactory(ConfigurationAdmin, {
      getService: (bundle) =>
        createAdmin({ ...around, deliverAgain, home: host.privileged(() => bundle.getLocation()) }),
    });
    const announce = announcer(host, log, registration.getReference());
    repository.observe((pid, events) => {
      for (const type of events) announce(type, pid);
      this.#refresh(pid, false);
      touched(pid);
    });
    // At boot too: the runtime may have been killed between an uninstall and this.
    this.#unbindOrphans();
    host.context.addBundleListener(({ type }) => type === 'UNINSTALLED' && this.#unbindOrphans(), {
      synchronous: true,
    });
    whiteboard(host, ManagedService, (offer) => this.#take(around, offer, false));
    whiteboard(host, ManagedServiceFactory, (offer) => this.#take(around, offer, true));
  }

  /** Gives or takes the configurations that permissions now allow or deny. */
  policyChanged(): void {
    this.host.privileged(() => [...this.targets].forEach((target) => target.refreshAll()));
  }

  #take(around: Surroundings, offer: Offer<ManagedService | ManagedServiceFactory>, isFactory: boolean): Target {
    const target = new Target(around, offer, isFactory, (gone) => this.targets.delete(gone));
    this.targets.add(target);
    target.modified();
    return target;
  }

  #refresh(pid: string, again: boolean): void {
    for (const target of [...this.targets]) target.refresh(pid, again);
  }

  #unbindOrphans(): void {
    const orphans = this.repository
      .all()
      .filter(({ learned, location }) => learned && location !== undefined && !this.host.context.getBundle(location));
    this.repository.commit(
      orphans.map((entry) => ({ pid: entry.pid, next: { ...entry, location: undefined, learned: undefined } })),
    );
  }
}
