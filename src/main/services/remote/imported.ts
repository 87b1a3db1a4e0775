import {
  type Bundle,
  type EndpointDescription,
  type Properties,
  RemoteConstants,
  type ServiceReference,
  type ServiceRegistration,
} from '../../../api';
import { overridden } from '../../../api/remote/properties';
import type { ServiceHost } from '../host';
import type { LinkCalls } from './calls';
import { timeoutOf } from './describe';
import type { Guard } from './guard';
import { remoteError } from './protocol';
import type { Offer } from './session';
import { Traffic } from './traffic';
import { encodeValue } from './values';

/** Below any local service that does not ask to be last. */
const RANKING = -(2 ** 31);

/** The way to an endpoint. */
export interface Route {
  readonly offer: Offer;
  readonly calls: LinkCalls;
}

const shapeOf = ({ description, methods }: Offer): string => JSON.stringify([description.getInterfaces(), methods]);

/** The local service that stands for an endpoint. Each bundle gets its own object, so that its calls are known. */
export class Imported {
  readonly traffic = new Traffic<Bundle>();
  registrations = 0;
  reference: ServiceReference | undefined;
  #registration: ServiceRegistration | undefined;
  #gone = false;

  constructor(
    private readonly host: ServiceHost,
    private readonly guard: Guard,
    public description: EndpointDescription,
    public route: Route,
  ) {}

  register(): void {
    const factory = { getService: (bundle: Bundle) => this.#proxyFor(bundle) };
    this.#registration = this.host.context.registerServiceFactory(
      this.description.getInterfaces(),
      factory,
      this.#properties(),
    );
    this.reference = this.#registration.getReference();
    // A listener may have closed the import on hearing of it.
    if (this.#gone) this.unregister();
  }

  update(description: EndpointDescription): void {
    this.description = description;
    this.#registration?.setProperties(this.#properties());
  }

  /** Takes the endpoint's new route, unless the proxy does not fit that. */
  follow(route: Route | undefined): boolean {
    if (route?.calls !== this.route.calls || shapeOf(route.offer) !== shapeOf(this.route.offer)) return false;
    this.route = route;
    return true;
  }

  unregister(): void {
    this.#gone = true;
    this.#registration?.[Symbol.dispose]();
  }

  #properties(): Properties {
    return overridden(this.description.getProperties(), { 'service.ranking': RANKING })
      .set(RemoteConstants.LINK, this.route.offer.description.getProperty(RemoteConstants.LINK))
      .toObject();
  }

  #proxyFor(user: Bundle): object {
    const stubOf = (method: string): unknown => Object.freeze((...args: unknown[]) => this.#call(user, method, args));
    return Object.freeze(Object.fromEntries(this.route.offer.methods.map((method) => [method, stubOf(method)])));
  }

  async #call(user: Bundle, method: string, args: unknown[]): Promise<unknown> {
    if (this.#gone) {
      throw remoteError(
        `The endpoint ${this.description.getId()} has gone.`,
        'Track the service: it is registered anew when it returns.',
      );
    }
    const tally = this.traffic.of(user);
    const began = performance.now();
    try {
      const { offer, calls } = this.route;
      this.guard.demand(user, offer.description, 'import');
      this.guard.check(offer.description, 'import');
      const value = await calls.call(offer.description.getId(), method, encodeValue(args), timeoutOf(this.description));
      tally.count(began);
      return value;
    } catch (error) {
      tally.count(began, error);
      throw error;
    }
  }
}
