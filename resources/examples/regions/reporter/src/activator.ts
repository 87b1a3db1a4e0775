// This one file is installed in two regions. It knows nothing of them: each decides what it finds.
import { format } from '@example/units';
import { POINT, Sensor } from 'example.plant';
import { report } from 'example.report';
import type { BundleContext } from 'mortise';

export function start(context: BundleContext): void {
  const readings = new Map<string, string>();
  // The best sensor of a point comes first.
  for (const reference of context.getServiceReferences(Sensor)) {
    const point = String(reference.getProperty(POINT));
    const sensor = readings.has(point) ? undefined : context.getService(reference);
    if (sensor) readings.set(point, format(sensor.read()));
  }
  console.info(report(readings));
}
