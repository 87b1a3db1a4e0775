import { POINT, Sensor } from 'example.plant';
import {
  type BundleContext,
  ConfigurationException,
  type ConfigurationProperties,
  EventAdmin,
  EventHandler,
  Filter,
  LoggerFactory,
  ManagedService,
  ManagedServiceFactory,
  ServiceTracker,
} from 'mortise';

interface Rule {
  readonly point: string;
  readonly above: number;
  raised?: boolean;
}

function readRule({ point, above }: ConfigurationProperties): Rule {
  // The console shows a ConfigurationException beside the property that it names.
  if (typeof point !== 'string') throw new ConfigurationException('point', 'must name a point, such as tank.level');
  if (typeof above !== 'number') throw new ConfigurationException('above', 'must be a number');
  return { point, above };
}

export function start(context: BundleContext): void {
  const events = new ServiceTracker(context, EventAdmin).open();
  const sensors = new ServiceTracker(context, Sensor).open();
  const log = new ServiceTracker(context, LoggerFactory).open().getService()?.getLogger();
  const rules = new Map<string, Rule>();
  let timer: ReturnType<typeof setInterval> | undefined;

  function check(pid: string, rule: Rule): void {
    const filter = Filter.parse(`(${POINT}=${Filter.escape(rule.point)})`);
    const reference = sensors.getServiceReferences().find((each) => filter.match(each));
    const reading = reference && sensors.getService(reference)?.read();
    if (!reading) return log?.debug('{} has no sensor', rule.point);
    const properties = { point: rule.point, value: Math.round(reading.value * 100) / 100, unit: reading.unit };
    events.getService()?.postEvent({ topic: 'example/plant/READING', properties });
    const raised = reading.value > rule.above;
    if (raised === (rule.raised ?? false)) return;
    rule.raised = raised;
    const topic = `example/plant/alarm/${raised ? 'RAISED' : 'CLEARED'}`;
    events.getService()?.postEvent({ topic, properties: { ...properties, rule: pid, above: rule.above } });
  }

  // One configuration sets the pace. While there is none, `updated` is called with nothing.
  const pace: ManagedService = {
    updated({ seconds = 5 } = {}) {
      if (typeof seconds !== 'number' || !(seconds >= 0.1 && seconds <= 3600))
        throw new ConfigurationException('seconds', 'must be a number from 0.1 to 3600');
      clearInterval(timer);
      timer = setInterval(() => rules.forEach((rule, pid) => check(pid, rule)), seconds * 1000);
    },
  };
  context.registerService(ManagedService, pace, { 'service.pid': 'example.plant.alarms' });

  // Each configuration of the factory is one rule.
  const factory: ManagedServiceFactory = {
    updated: (pid, properties) => rules.set(pid, readRule(properties)),
    deleted: (pid) => rules.delete(pid),
  };
  context.registerService(ManagedServiceFactory, factory, { 'service.pid': 'example.plant.alarm' });

  const recorder: EventHandler = {
    handleEvent: ({ topic, properties }) => log?.info('{}: {} is {}', topic, properties.point, properties.value),
  };
  context.registerService(EventHandler, recorder, { 'event.topics': 'example/plant/alarm/*' });
}
