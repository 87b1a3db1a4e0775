import { POINT, Sensor } from 'example.plant';
import { simulatedSensor } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

export function start(context: BundleContext): void {
  const gauge = simulatedSensor({ unit: '%', mean: 60, swing: 25, periodMinutes: 30 });
  context.registerService(Sensor, gauge, { [POINT]: 'tank.level', 'service.description': 'Level gauge' });
}
