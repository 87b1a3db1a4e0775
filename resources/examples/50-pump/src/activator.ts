import { POINT, Sensor } from 'example.plant';
import { simulatedSensor } from 'example.plant.simulation';
import type { BundleContext } from 'mortise';

const CALIBRATION_MS = 50;

// An activator may be asynchronous. The bundle is STARTING until its promise settles.
export async function start(context: BundleContext): Promise<void> {
  await new Promise((calibrated) => setTimeout(calibrated, CALIBRATION_MS));
  const gauge = simulatedSensor({ unit: 'kPa', mean: 420, swing: 40, periodMinutes: 3 });
  context.registerService(Sensor, gauge, { [POINT]: 'pump.pressure', 'service.description': 'Pressure gauge' });
}
