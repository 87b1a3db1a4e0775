import { UNIT } from 'example.plant';
import { type BundleContext, Filter, Producer, type Wire, WireConstants } from 'mortise';

/** How much of each new value goes into the two averages whose difference is the trend. */
const QUICK = 0.12;
const SLOW = 0.04;
/** The share of the average within which they count as level. */
const STEADY = 0.004;

/** What has come over one wire. */
export class Channel {
  /** The wire's property `variable`, or else its producer's PID without the first word. */
  readonly name: string;
  readonly unit: string | undefined;
  readonly description: string;
  /** Not a number until the first arrives, which a chart shows as a gap. */
  value = NaN;
  trend = 'steady';
  #averages: { quick: number; slow: number } | undefined;

  constructor(context: BundleContext, wire: Wire) {
    const pid = String(wire.getProperty(WireConstants.WIREADMIN_PRODUCER_PID));
    const producer = context.getServiceReference(Producer, `(service.pid=${Filter.escape(pid)})`);
    this.name = String(wire.getProperty('variable') ?? pid.replace(/^\w+\./, ''));
    this.unit = producer?.getProperty(UNIT)?.toString();
    this.description = String(producer?.getProperty('service.description') ?? pid);
  }

  /** Says whether the trend has changed. */
  accept(value: number): boolean {
    const before = this.trend;
    const { quick, slow } = this.#averages ?? { quick: value, slow: value };
    this.value = value;
    this.#averages = { quick: quick + (value - quick) * QUICK, slow: slow + (value - slow) * SLOW };
    if (Math.abs(quick - slow) <= Math.abs(slow) * STEADY) this.trend = 'steady';
    else this.trend = quick > slow ? 'rising' : 'falling';
    return this.trend !== before;
  }
}
