import type { Unit } from '@example/units';
import { Sensor, UNIT } from 'example.plant';
import { type BundleContext, Producer, type Properties, type Wire, WireConstants } from 'mortise';

export interface Wave {
  readonly unit: Unit;
  readonly mean: number;
  /** How far the value strays to either side. */
  readonly swing: number;
  readonly periodMinutes: number;
}

/** A slow wave with two ripples on it. It follows the clock, so two sensors of one point agree. */
function valueOf({ mean, swing, periodMinutes }: Wave): number {
  const sine = (seconds: number): number => Math.sin((2 * Math.PI * Date.now()) / (seconds * 1000));
  const value = mean + swing * (0.85 * sine(periodMinutes * 60) + 0.1 * sine(17) + 0.05 * sine(3.7));
  return Math.round(value * 100) / 100;
}

/** Stands in for hardware: registers a sensor that is also a producer. Gives what sends its value along its wires. */
export function registerSensor(context: BundleContext, wave: Wave, properties: Properties): () => void {
  let wires: readonly Wire[] = [];
  const sensor: Sensor & Producer = {
    read: () => ({ value: valueOf(wave), unit: wave.unit }),
    polled: () => valueOf(wave),
    consumersConnected: (connected) => (wires = connected),
  };
  context.registerService([Sensor, Producer], sensor, {
    ...properties,
    [UNIT]: wave.unit,
    [WireConstants.WIREADMIN_PRODUCER_FLAVORS]: ['number'],
  });
  return () => {
    const value = valueOf(wave);
    for (const wire of wires) wire.update(value);
  };
}
