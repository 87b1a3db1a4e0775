import { POINT } from 'example.plant';
import { registerSensor, type Wave } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

const WAVE: Wave = { unit: '°C', mean: 82, swing: 6, periodMinutes: 4 };

// There is no `stop`: the framework unregisters a bundle's services, and ends its timers, when it stops.
export function start(context: BundleContext): void {
  const publish = registerSensor(context, WAVE, {
    [POINT]: 'boiler.temperature',
    'service.pid': 'plant.boiler.temperature',
    'service.description': 'Main thermometer',
    // Above the spare's. Stop this bundle, and the controller changes over.
    'service.ranking': 10,
  });
  setInterval(publish, 500);
}
