import { POINT } from 'example.plant';
import { registerSensor, type Wave } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

const WAVE: Wave = { unit: '%', mean: 70, swing: 20, periodMinutes: 1.5 };

export function start(context: BundleContext): void {
  const properties = { [POINT]: 'pump.flow', 'service.pid': 'plant.pump.flow', 'service.description': 'Flow meter' };
  setInterval(registerSensor(context, WAVE, properties), 500);
}
