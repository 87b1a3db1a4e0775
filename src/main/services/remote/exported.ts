import type { Bundle, EndpointDescription, ServiceReference } from '../../../api';
import { messageOf } from '../../../api/errors';
import type { ServiceHost } from '../host';
import type { Callee, Outcome } from './calls';
import { timeoutOf } from './describe';
import type { Guard } from './guard';
import type { Offer } from './session';
import { Traffic } from './traffic';
import { decodeValue, encodeValue } from './values';

function nameOf(thrown: unknown): string {
  try {
    return String((thrown instanceof Error && thrown.name) || 'Error');
  } catch {
    return 'Error';
  }
}

/** A local service that peers can call. */
export class Exported implements Callee, Offer {
  readonly traffic = new Traffic<string>();
  registrations = 0;

  constructor(
    private readonly host: ServiceHost,
    private readonly guard: Guard,
    readonly reference: ServiceReference,
    readonly bundle: Bundle,
    private readonly service: object,
    readonly methods: readonly string[],
    public description: EndpointDescription,
  ) {}

  get timeoutMs(): number {
    return timeoutOf(this.description);
  }

  async invoke(method: string, encoded: unknown): Promise<Outcome> {
    try {
      // A grant may depend on a condition that has lapsed since the export.
      this.guard.demand(this.bundle, this.description, 'export');
      if (!this.methods.includes(method))
        return { message: `The service has no method ${method} that peers may call.` };
      const args = decodeValue(encoded);
      if (!Array.isArray(args)) return { message: 'The arguments are not a list.' };
      return await this.host.callAs(this.bundle, () => this.#run(method, args));
    } catch (error) {
      return { message: messageOf(error) };
    }
  }

  /** Reading what the method gives or throws may run the bundle's code too. */
  async #run(method: string, args: unknown[]): Promise<Outcome> {
    try {
      return { value: encodeValue(await Reflect.apply(Reflect.get(this.service, method), this.service, args)) };
    } catch (error) {
      return { name: nameOf(error), message: messageOf(error) };
    }
  }
}
