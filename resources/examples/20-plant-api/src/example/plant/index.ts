// The contract has a bundle of its own, so that either side can be updated while the other runs.
import type { Quantity } from '@example/units';
import { serviceKey } from 'mortise';

export interface Sensor {
  read(): Quantity;
}

/**
 * The key carries the interface, so `registerService` and `getService` are type-checked. Its name starts with this
 * package's, so the framework shows a bundle only those sensors that are wired to the same version of the package.
 */
export const Sensor = serviceKey<Sensor>('example.plant.Sensor');

/**
 * The service property that says what a sensor measures, such as `boiler.temperature`.
 * Where several measure one point, the one with the highest `service.ranking` is used.
 */
export const POINT = 'plant.point';

/**
 * The service property that gives the unit of a sensor's numbers. Each sensor is also a Wire Admin producer of the
 * flavor `number`, under one of these PIDs:
 *
 * - `plant.boiler.temperature`, in °C
 * - `plant.boiler.spare`, in °F
 * - `plant.tank.level`, in %
 * - `plant.pump.pressure`, in kPa
 *
 * The controller is the consumer `plant.controller`.
 */
export const UNIT = 'plant.unit';
