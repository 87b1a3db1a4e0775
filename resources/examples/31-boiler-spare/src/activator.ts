import { POINT } from 'example.plant';
import { registerSensor, type Wave } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

// An older instrument, in Fahrenheit. A reading names its unit, so its users need not care.
const WAVE: Wave = { unit: '°F', mean: 180, swing: 11, periodMinutes: 4 };

export function start(context: BundleContext): void {
  const publish = registerSensor(context, WAVE, {
    [POINT]: 'boiler.temperature',
    'service.pid': 'plant.boiler.spare',
    'service.description': 'Spare thermometer',
    'service.ranking': -10,
  });
  setInterval(publish, 1000);
}
