import { POINT, Sensor } from 'example.plant';
import { simulatedSensor } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

// There is no `stop`: the framework unregisters a bundle's services when it stops.
export function start(context: BundleContext): void {
  const thermometer = simulatedSensor({ unit: '°C', mean: 82, swing: 6, periodMinutes: 10 });
  context.registerService(Sensor, thermometer, {
    [POINT]: 'boiler.temperature',
    'service.description': 'Main thermometer',
    // Above the spare's. Stop this bundle, and the controller changes over.
    'service.ranking': 10,
  });
}
