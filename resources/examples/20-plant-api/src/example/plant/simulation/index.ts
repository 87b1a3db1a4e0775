import type { Unit } from '@example/units';
import type { Sensor } from 'example.plant';

export interface Wave {
  readonly unit: Unit;
  readonly mean: number;
  /** How far the value strays to either side. */
  readonly swing: number;
  readonly periodMinutes: number;
}

/** Stands in for hardware. It follows the clock, so two sensors of one point agree, and it needs no timer. */
export function simulatedSensor({ unit, mean, swing, periodMinutes }: Wave): Sensor {
  return {
    read() {
      const turns = Date.now() / (periodMinutes * 60_000);
      return { value: mean + swing * Math.sin(2 * Math.PI * turns), unit };
    },
  };
}
