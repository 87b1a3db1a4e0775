import { POINT, Sensor } from 'example.plant';
import { simulatedSensor } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

export function start(context: BundleContext): void {
  // An older instrument, in Fahrenheit. A reading names its unit, so its users need not care.
  const thermometer = simulatedSensor({ unit: '°F', mean: 180, swing: 11, periodMinutes: 10 });
  context.registerService(Sensor, thermometer, {
    [POINT]: 'boiler.temperature',
    'service.description': 'Spare thermometer',
    'service.ranking': -10,
  });
}
