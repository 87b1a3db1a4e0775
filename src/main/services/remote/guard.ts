import { type Bundle, type EndpointDescription, EndpointPermission, type Permission } from '../../../api';
import type { ServiceHost } from '../host';

type Action = 'read' | 'import' | 'export';

/** EndpointPermission, asked of the policy. */
export class Guard {
  /** Requests are kept, since every remote call makes one. */
  readonly #requests = new WeakMap<EndpointDescription, Partial<Record<Action, Permission>>>();

  constructor(
    private readonly host: ServiceHost,
    private readonly localFrameworkUuid: string,
  ) {}

  /** Throws unless all on the call chain may. */
  check(endpoint: EndpointDescription, action: Action): void {
    this.host.check(this.#request(endpoint, action));
  }

  allows(endpoint: EndpointDescription, action: Action): boolean {
    return this.host.allows(this.#request(endpoint, action));
  }

  holds(bundle: Bundle, endpoint: EndpointDescription, action: Action): boolean {
    return this.host.holds(bundle, this.#request(endpoint, action));
  }

  /** Throws unless that bundle may, whoever calls. The denial is recorded as the bundle's. */
  demand(bundle: Bundle, endpoint: EndpointDescription, action: Action): void {
    if (!this.holds(bundle, endpoint, action)) this.host.callAs(bundle, () => this.check(endpoint, action));
  }

  #request(endpoint: EndpointDescription, action: Action): Permission {
    let known = this.#requests.get(endpoint);
    if (!known) this.#requests.set(endpoint, (known = {}));
    const { localFrameworkUuid } = this;
    return (known[action] ??= new EndpointPermission(
      { properties: endpoint.getProperties(), localFrameworkUuid },
      action,
    ));
  }
}
