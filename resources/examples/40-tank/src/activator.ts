import { POINT } from 'example.plant';
import { registerSensor, type Wave } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

const WAVE: Wave = { unit: '%', mean: 60, swing: 25, periodMinutes: 7 };

export function start(context: BundleContext): void {
  const publish = registerSensor(context, WAVE, {
    [POINT]: 'tank.level',
    'service.pid': 'plant.tank.level',
    'service.description': 'Level gauge',
  });
  setInterval(publish, 1000);
}
