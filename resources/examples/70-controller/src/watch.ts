import { convert, format } from '@example/units';
import { POINT, Sensor } from 'example.plant';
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
    if (!sensor) return `${this.point} unknown`;
    const { unit, low, high } = this.limit;
    const reading = convert(sensor.read(), unit);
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
