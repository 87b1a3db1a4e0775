import {
  type Bundle,
  ConfigurationPermission,
  ConfigurationPlugin,
  type ConfigurationProperties,
  type ServiceReference,
  type ServiceTracker,
} from '../../../api';
import { basePidOf, factoryPidOf } from '../../../api/config/pids';
import { Mailbox } from '../event/mailbox';
import { listOf, type Offer, type Taken, whiteboard } from '../event/whiteboard';
import type { ServiceHost } from '../host';
import type { Log } from '../log/log';
import type { Entry } from './repository';
import { dictionaryOf, type Values, valuesOf } from './values';

export const LOGGER = 'ConfigurationAdmin';

type Plugin = Offer<ConfigurationPlugin> & Taken & { readonly mailbox: Mailbox };

export const mayTarget = (host: ServiceHost, bundle: Bundle, location: string | undefined): boolean =>
  host.holds(bundle, new ConfigurationPermission(location ?? '*', 'target'));

function rankingOf({ reference }: Plugin): number {
  const ranking = reference.getProperty('service.cmRanking');
  return Number.isInteger(ranking) ? (ranking as number) : 0;
}

/** Configuration plugins (Compendium 104.9). */
export class Plugins {
  readonly #tracker: ServiceTracker<ConfigurationPlugin, Plugin>;

  constructor(
    private readonly host: ServiceHost,
    log: Log,
  ) {
    this.#tracker = whiteboard(host, ConfigurationPlugin, (offer) => {
      const mailbox = new Mailbox(host, log, offer.bundle, { logger: LOGGER, recipient: `Plugin ${offer.id}` });
      return { ...offer, mailbox, close: () => mailbox.close() };
    });
  }

  /** What the target behind `reference` gets. */
  process(entry: Entry, values: Values, reference: ServiceReference): ConfigurationProperties {
    let result = values;
    for (const plugin of this.host.privileged(() => this.#for(entry))) {
      const properties = dictionaryOf(entry.pid, result);
      const mayModify = rankingOf(plugin) >= 0 && rankingOf(plugin) <= 1_000;
      const deliver = (): unknown => {
        try {
          return plugin.service.modifyConfiguration(reference, properties);
        } finally {
          // What it changed before it threw counts too.
          if (mayModify) result = valuesOf(properties);
        }
      };
      void plugin.mailbox.send({ about: entry.pid, deliver });
    }
    return dictionaryOf(entry.pid, result);
  }

  #for({ pid, location }: Entry): Plugin[] {
    const names = [basePidOf(pid), factoryPidOf(pid) ?? pid];
    return this.#tracker
      .getServices()
      .filter(({ reference, bundle }) => {
        const targets = listOf(reference.getProperty('cm.target'));
        if (targets.length > 0 && !names.some((name) => targets.includes(name))) return false;
        return bundle.getLocation() === location || mayTarget(this.host, bundle, location);
      })
      .sort((a, b) => rankingOf(a) - rankingOf(b));
  }
}
