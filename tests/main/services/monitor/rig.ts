// Monitoring on real storage and a clock that the caller moves. The benchmark uses it too, so it needs no test runner.
import { Monitorable, MonitorAdmin, MonitorListener, StatusVariable } from '../../../../src/api';
import { procedures, topics } from '../../../../src/contract';
import { createKernel, STORAGE_PROPERTY } from '../../../../src/main/runtime/framework';
import { monitorHandlers } from '../../../../src/main/runtime/handlers/monitor';
import { createServiceHost } from '../../../../src/main/runtime/service-host';
import { jar } from '../../../support/archives';

export const START = Date.UTC(2030, 0, 1);
const settled = () => new Promise((resolve) => setImmediate(resolve));

function manualClock(time: number) {
  const timers = new Set<{ due: number; task: () => void }>();
  return {
    now: () => time,
    after(ms, task) {
      const timer = { due: time + ms, task };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
    async pass(ms: number) {
      const end = time + ms;
      for (;;) {
        await settled();
        const [next] = [...timers].filter(({ due }) => due <= end).sort((a, b) => a.due - b.due);
        if (!next) break;
        timers.delete(next);
        time = Math.max(time, next.due);
        next.task();
      }
      time = end;
    },
    /** As when the machine sleeps. */
    jump: (ms: number) => void (time += ms),
  };
}

function variableOf(id: string, value) {
  if (typeof value === 'function') return value();
  if (typeof value === 'number') return StatusVariable.float(id, id.startsWith('count') ? 'CC' : 'GAUGE', value);
  return typeof value === 'string' ? StatusVariable.string(id, 'SI', value) : StatusVariable.boolean(id, 'DER', value);
}

/** It starts half-way through a second, so each second that passes holds one round of samples. */
export async function openRig(storage: string, time = START - 500, { keep = true } = {}) {
  const kernel = createKernel({ [STORAGE_PROPERTY]: storage });
  await kernel.launcher.init();
  const clock = manualClock(time);
  const system = kernel.system.activation!;
  const [posted, emitted, reported, flushes] = [[], [], [], []];
  const services = {
    ...createServiceHost(kernel, system, clock),
    post: (topic, properties) => keep && posted.push({ topic, ...properties }),
    report: (_, error) => reported.push(error.message),
  };
  const { database } = kernel.store;
  const handlers = monitorHandlers({
    kernel,
    system,
    services,
    database,
    emit: (name, payload) => keep && emitted.push({ name, payload: topics[name].payload.parse(payload) }),
    onFlush: (flush) => flushes.push(flush),
  });
  await kernel.system.bundle.start();

  async function join(name: string) {
    const bundle = await system.context.installBundle(`test:${name}`, jar({ 'Bundle-SymbolicName': name }));
    await bundle.start();
    const context = bundle.getBundleContext()!;
    const service = (key) => context.getService(context.getServiceReference(key));
    const [admin, listener] = [service(MonitorAdmin), service(MonitorListener)];
    return {
      bundle,
      context,
      admin,
      listener,
      /** Runs code with this bundle on the call chain. */
      as: (code) => services.callAs(bundle, code),
      /** A value may be a function that answers instead. Names that start with `count` are counters. */
      publish(pid, values, more = {}, properties = {}) {
        const monitorable = {
          getStatusVariableNames: () => Object.keys(values),
          getStatusVariable: (id) => variableOf(id, values[id]),
          notifiesOnChange: (id) => id !== 'quiet',
          ...more,
        };
        const registration = context.registerService(Monitorable, monitorable, { 'service.pid': pid, ...properties });
        const change = (id, value) => listener.updated(pid, variableOf(id, (values[id] = value)));
        return { values, registration, change };
      },
    };
  }

  async function call(name, input = {}) {
    const output = await handlers[name](procedures[name].input.parse(input));
    for (const flush of flushes) flush();
    return procedures[name].output.parse(structuredClone(output));
  }

  return {
    kernel,
    database,
    clock,
    posted,
    emitted,
    reported,
    join,
    call,
    seconds: (count: number) => clock.pass(count * 1000),
    async history(series: string, query = {}) {
      const queries = [{ series, from: START, to: clock.now(), points: 4000, ...query }];
      return (await call('monitor.history', { queries }))[0];
    },
    async close() {
      kernel.launcher.stop(false);
      await kernel.launcher.waitForStop(0);
    },
  };
}
