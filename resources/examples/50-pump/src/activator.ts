import { POINT } from 'example.plant';
import { registerSensor, type Wave } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

const WAVE: Wave = { unit: 'kPa', mean: 420, swing: 40, periodMinutes: 1.5 };
const CALIBRATION_MS = 50;

// An activator may be asynchronous. The bundle is STARTING until its promise settles.
export async function start(context: BundleContext): Promise<void> {
  await new Promise((calibrated) => setTimeout(calibrated, CALIBRATION_MS));
  const publish = registerSensor(context, WAVE, {
    [POINT]: 'pump.pressure',
    'service.pid': 'plant.pump.pressure',
    'service.description': 'Pressure gauge',
  });
  setInterval(publish, 250);
}
