import { convert, format, type Quantity, type Unit } from '@example/units';
import { POINT, Sensor, UNIT } from 'example.plant';
import { type BundleContext, Filter, ServiceTracker } from 'mortise';
import type { Limit } from './limits.js';

/** Watches one point. It logs changes, and not every reading. */
export class Watch {
  readonly #sensors: ServiceTracker<Sensor>;
  #source: unknown = null;
  #alarm = false;

  constructor(
    context: BundleContext,
    private readonly point: string,
    private readonly limit: Limit,
  ) {
    const filter = Filter.parse(`(&(objectClass=${Sensor})(${POINT}=${Filter.escape(point)}))`);
    this.#sensors = new ServiceTracker<Sensor>(context, filter).open();
  }

  /** Reads the sensor, logs a limit that was crossed, and describes the point. */
  check(): string {
    const sensor = this.#bestSensor();
    return sensor ? this.#judge(sensor.read()) : `${this.point} unknown`;
  }

  /** Takes a value from a wire, if its producer is this point's best sensor. */
  accept(producerPid: unknown, value: number): void {
    const best = this.#sensors.getServiceReference();
    if (best && best.getProperty('service.pid') === producerPid)
      this.#judge({ value, unit: best.getProperty(UNIT) as Unit });
  }

  #judge(measured: Quantity): string {
    const { unit, low, high } = this.limit;
    const reading = convert(measured, unit);
    const alarm = reading.value < low || reading.value > high;
    if (alarm && !this.#alarm) console.warn(`${this.point} is ${format(reading)}, outside ${low} to ${high} ${unit}`);
    if (!alarm && this.#alarm) console.info(`${this.point} is back within its limits`);
    this.#alarm = alarm;
    return `${this.point} ${format(reading)}`;
  }

  /** A service may go at any time, so it is never kept: the tracker knows the best one of the moment. */
  #bestSensor(): Sensor | undefined {
    const reference = this.#sensors.getServiceReference();
    if (reference !== this.#source) {
      if (reference) console.info(`${this.point} is read from: ${reference.getProperty('service.description')}`);
      else console.warn(`${this.point} has no sensor`);
    }
    this.#source = reference;
    return this.#sensors.getService();
  }
}
