import { vi } from 'vitest';
import { Consumer, Producer, type Properties, type Wire, WireAdmin, WireAdminListener } from '../../../../src/api';
import type { WireAdminEvent } from '../../../../src/api';
import { wireRow } from '../../../../src/main/runtime/handlers/wire-rows';
import { createServiceHost } from '../../../../src/main/runtime/service-host';
import { Wires } from '../../../../src/main/services/wire/wires';
import { startFramework } from '../../../support/framework';

function manualClock() {
  let now = 1_000_000;
  const timers = new Set<{ due: number; task: () => void }>();
  return {
    now: () => now,
    after(ms: number, task: () => void) {
      const timer = { due: now + ms, task };
      timers.add(timer);
      return () => void timers.delete(timer);
    },
    advance(ms: number) {
      now += ms;
      for (const timer of [...timers]) if (timer.due <= now && timers.delete(timer)) timer.task();
    },
  };
}

/** Wire Admin in a framework, on a clock that the test moves. Producers and consumers each have a bundle. */
export async function startWorld() {
  const app = await startFramework();
  const clock = manualClock();
  const posted: { topic: string; properties: Properties }[] = [];
  const host = {
    ...createServiceHost(app.kernel, app.kernel.system.activation!, clock),
    post: (topic: string, properties: Properties) => void posted.push({ topic, properties }),
  };
  const wires = new Wires(host);
  const admin = app.context.getService(app.context.getServiceReference(WireAdmin)!)!;
  const [source, sink] = [await app.contextOf('source'), await app.contextOf('sink')];

  function producer(pid = 'p', properties: Properties = {}) {
    const service = { polled: vi.fn(), consumersConnected: vi.fn() };
    return {
      ...service,
      registration: source.registerService(Producer, service, { 'service.pid': pid, ...properties }),
    };
  }
  function consumer(pid = 'c', properties: Properties = {}) {
    const service = { updated: vi.fn(), producersConnected: vi.fn() };
    const registration = sink.registerService(Consumer, service, { 'service.pid': pid, ...properties });
    return { ...service, registration, values: () => service.updated.mock.calls.map(([, value]) => value) };
  }
  function listen(mask?: number) {
    const events: WireAdminEvent[] = [];
    sink.registerService(
      WireAdminListener,
      { wireAdminEvent: (event) => events.push(event) },
      { 'wireadmin.events': mask },
    );
    return events;
  }
  const pair = (given: { wire?: Properties; producer?: Properties; consumer?: Properties } = {}) => ({
    p: producer('p', given.producer),
    c: consumer('c', given.consumer),
    wire: admin.createWire('p', 'c', given.wire),
  });
  const row = (wire: Wire) =>
    wireRow(wires.get(String(wire.getProperty('wireadmin.pid')))!, wires.switchboard, clock.now());
  return { app, clock, posted, wires, admin, source, sink, producer, consumer, listen, pair, row };
}
