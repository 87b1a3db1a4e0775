import { convert, format } from '@example/units';
import { POINT, Sensor } from 'example.plant';
import { type BundleContext, Filter, type ServiceReference } from 'mortise';
import type { Limit } from './limits.js';

/** Follows the best sensor of one point, as sensors come and go. It logs changes, and not every reading. */
export class Watch {
  readonly #filter: string;
  #reference: ServiceReference<Sensor> | undefined;
  #sensor: Sensor | undefined;
  #alarm = false;

  constructor(
    private readonly context: BundleContext,
    private readonly point: string,
    private readonly limit: Limit,
  ) {
    this.#filter = `(&(objectClass=${Sensor})(${POINT}=${Filter.escape(point)}))`;
    // Listen first and look second, so that no sensor is missed in between.
    context.addServiceListener((event) => {
      this.#choose(event.type === 'UNREGISTERING' ? event.reference : undefined);
    }, this.#filter);
    this.#choose();
  }

  /** Reads the sensor, logs a limit that was crossed, and describes the point. */
  check(): string {
    if (!this.#sensor) return `${this.point} unknown`;
    const { unit, low, high } = this.limit;
    const reading = convert(this.#sensor.read(), unit);
    const alarm = reading.value < low || reading.value > high;
    if (alarm && !this.#alarm) console.warn(`${this.point} is ${format(reading)}, outside ${low} to ${high} ${unit}`);
    if (!alarm && this.#alarm) console.info(`${this.point} is back within its limits`);
    this.#alarm = alarm;
    return `${this.point} ${format(reading)}`;
  }

  /** References come best first. A service that is `leaving` may still be among them. */
  #choose(leaving?: ServiceReference): void {
    const best = this.context.getServiceReferences(Sensor, this.#filter).find((reference) => reference !== leaving);
    if (best === this.#reference) return;
    if (this.#reference) this.context.ungetService(this.#reference);
    this.#reference = best;
    this.#sensor = best && this.context.getService(best);
    if (best) console.info(`${this.point} is read from: ${best.getProperty('service.description')}`);
    else console.warn(`${this.point} has no sensor`);
  }
}
