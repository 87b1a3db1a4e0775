import { describe, expect, it } from 'vitest';
import { type BundleContext, Event, EventAdmin, EventHandler, TopicPermission } from '../../../../src/api';
import { EventService, MAX_NESTED_SENDS } from '../../../../src/main/services/event/event-admin';
import { CALL_TIMEOUT_MS, MAX_WAITING, WARNING_INTERVAL_MS } from '../../../../src/main/services/event/mailbox';
import { serviceOf, settled, startHost } from '../foundations';

const never = () => new Promise(() => undefined);

async function start() {
  const t = await startHost();
  const service = new EventService(t.host, t.log);
  const [a, b] = [await t.contextOf('a'), await t.contextOf('b')];
  function listen(topics: unknown, more = {}, act: (event: Event) => unknown = () => undefined, by: BundleContext = b) {
    const events: Event[] = [];
    const handleEvent = (event: Event) => (events.push(event), act(event));
    const registration = by.registerService(EventHandler, { handleEvent }, { 'event.topics': topics, ...more });
    return { events, registration, topics: () => events.map(({ topic }) => topic) };
  }
  return Object.assign(t, { service, a, b, listen, admin: serviceOf(a, EventAdmin) });
}

describe('an event', () => {
  it.each(['', '/a', 'a/', 'a//b', 'a.b', 'a/*', 'a b', 'é', 'a'.repeat(1025)])('refuses the topic %j', (topic) => {
    expect(() => new Event(topic)).toThrow(/is not a topic/);
  });

  it('has case-sensitive properties, with its topic among them', () => {
    const event = new Event('a/B-1_', { Level: 3, 'event.topics': 'forged' });
    expect(event.getPropertyNames()).toEqual(['Level', 'event.topics']);
    expect([event.getProperty('level'), event.containsProperty('Level')]).toEqual([undefined, true]);
    expect(['(Level>=3)', '(level=3)', '(event.topics=a/*)'].map((f) => event.matches(f))).toEqual([true, false, true]);
  });

  it('is changed neither by its publisher nor by a reader', () => {
    const make = () => ({ list: [{ n: 1 }], bytes: Uint8Array.of(1), map: new Map([['k', 1]]), error: new Error('x') });
    const given = make();
    const event = new Event('a', given);
    given.list[0]!.n = given.bytes[0] = 2;
    const read = event.properties as typeof given;
    expect(() => (read.list[0]!.n = 3)).toThrow(TypeError);
    expect(() => (read.error.message = 'y')).toThrow(TypeError);
    read.bytes[0] = 3;
    read.map.clear();
    expect(event.properties).toEqual(make());
  });

  it('refuses properties that contain themselves', () => {
    const loop: Record<string, unknown> = {};
    expect(() => new Event('a', (loop.self = loop))).toThrow(/contain themselves/);
  });
});

describe('Event Admin', () => {
  it('matches topics, wildcards and filters, once for each handler', async () => {
    const t = await start();
    const handlers = [
      t.listen('*'),
      t.listen(['a/*', 'a/b']),
      t.listen('a'),
      t.listen('a/*', { 'event.filter': '(n=2)' }),
    ];
    ['a', 'a/b', 'a/b/c', 'ab/c'].forEach((topic, n) => void t.admin.sendEvent({ topic, properties: { n } }));
    expect(handlers.map(({ topics }) => topics().join())).toEqual(['a,a/b,a/b/c,ab/c', 'a/b,a/b/c', 'a', 'a/b/c']);
  });

  it('ignores a handler with bad properties, says why, and takes it once they are mended', async () => {
    const t = await start();
    const bad = [t.listen(undefined), t.listen('a*'), t.listen('a', { 'event.filter': '(' })];
    await t.admin.sendEvent({ topic: 'a' });
    expect(t.messages().join('\n')).toMatch(/names no topic.*\n.*"a\*" is not a topic.*\n.*Invalid filter/);
    bad[1]!.registration.setProperties({ 'event.topics': 'a' });
    await t.admin.sendEvent({ topic: 'a' });
    expect(bad.map(({ events }) => events.length)).toEqual([0, 1, 0]);
  });

  it('posts later and in order, to the handlers that were and still are there', async () => {
    const t = await start();
    const [kept, gone] = [t.listen('n/*', {}, async () => undefined), t.listen('n/*')];
    t.admin.postEvent({ topic: 'n/1' });
    t.host.post('n/2', {});
    t.admin.postEvent(new Event('n/3'));
    const late = t.listen('n/*');
    gone.registration.unregister();
    expect(kept.events).toEqual([]);
    await settled();
    expect([kept.topics(), gone.topics(), late.topics()]).toEqual([['n/1', 'n/2', 'n/3'], [], []]);
  });

  it('sends by ranking, as the bundle of the handler', async () => {
    const t = await start();
    const calls: string[] = [];
    const note = (name: string) => () => void calls.push(`${name} ${t.kernel.calls.current?.bundle.id}`);
    t.listen('a', {}, note('low'));
    t.listen('*', { 'service.ranking': 1 }, note('high'));
    void t.as(t.a, () => t.admin.sendEvent({ topic: 'a' }));
    expect(calls).toEqual(['high 2', 'low 2']);
  });

  it('goes on after a handler that hangs, and holds nobody else up', async () => {
    const t = await start();
    const hanging = t.listen('a', {}, never);
    const unordered = t.listen('a', { 'event.delivery': 'async.unordered' }, never);
    const both = t.listen('a', { 'event.delivery': ['async.unordered', 'async.ordered'] }, never);
    const healthy = t.listen('a');
    for (let n = 0; n < 3; n++) t.admin.postEvent({ topic: 'a' });
    await t.advance(0);
    await t.advance(CALL_TIMEOUT_MS - 1);
    expect([hanging, unordered, both, healthy].map(({ events }) => events.length)).toEqual([1, 3, 1, 3]);
    await t.advance(1);
    expect(hanging.events).toHaveLength(2);
    expect(t.messages()[0]).toMatch(/^WARN Event handler \d+ did not finish with a in 5 s/);
  });

  it('lets a sender wait for a hanging handler once', async () => {
    const t = await start();
    t.listen('a', {}, never);
    let done = false;
    void t.admin.sendEvent({ topic: 'a' }).then(() => (done = true));
    await settled();
    expect(done).toBe(false);
    await t.advance(CALL_TIMEOUT_MS);
    expect(done).toBe(true);
    await t.admin.sendEvent({ topic: 'a' });
  });

  it('contains errors and rejections, and warns once a minute', async () => {
    const t = await start();
    t.listen('a', {}, () => JSON.parse('{'));
    t.listen('a', {}, () => Promise.reject(new Error('later')));
    const healthy = t.listen('a');
    for (let n = 0; n < 3; n++) await t.admin.sendEvent({ topic: 'a' });
    expect([healthy.events.length, t.messages().length]).toEqual([3, 2]);
    await t.advance(WARNING_INTERVAL_MS);
    await t.admin.sendEvent({ topic: 'a' });
    expect(t.messages()).toHaveLength(4);
    expect(t.messages().at(-1)).toMatch(/failed on a: later/);
  });

  it('drops the oldest events of a handler that is too far behind', async () => {
    const t = await start();
    const { events } = t.listen('a', {}, never);
    for (let n = 0; n < MAX_WAITING + 5; n++) t.admin.postEvent({ topic: 'a', properties: { n } });
    await settled();
    expect([events[0]!.getProperty('n'), t.service.handlers[0]!.mailbox.tally.dropped]).toEqual([5, 5]);
    expect(t.messages()).toEqual([expect.stringContaining('the oldest are dropped')]);
  });

  it('survives handlers that hear what they publish', async () => {
    const t = await start();
    const sending = t.listen('s', {}, () => t.admin.sendEvent({ topic: 's' }));
    await t.admin.sendEvent({ topic: 's' });
    expect(sending.events).toHaveLength(MAX_NESTED_SENDS);
    const posting = t.listen('p', {}, () => t.admin.postEvent({ topic: 'p' }));
    t.admin.postEvent({ topic: 'p' });
    await settled(3);
    expect(posting.events).toHaveLength(3);
  });

  it('does not read the properties of an event that nobody wants', async () => {
    const t = await start();
    t.listen('other');
    let reads = 0;
    t.admin.postEvent({
      topic: 'a',
      properties: Object.defineProperty({}, 'n', { enumerable: true, get: () => reads++ }),
    });
    expect(reads).toBe(0);
  });

  it('checks TopicPermission to publish and to subscribe', async () => {
    const t = await start();
    const { topics } = t.listen('x/*');
    t.deny(t.a, new TopicPermission('x/closed', 'publish'));
    t.deny(t.b, new TopicPermission('x/private', 'subscribe'));
    for (const method of ['postEvent', 'sendEvent'] as const)
      expect(() => t.as(t.a, () => t.admin[method]({ topic: 'x/closed' }))).toThrow(/TopicPermission/);
    for (const topic of ['x/private', 'x/open']) await t.as(t.a, () => t.admin.sendEvent({ topic }));
    expect(topics()).toEqual(['x/open']);
  });

  it("publishes the framework's events with their standard properties", async () => {
    const t = await start();
    const { events, topics } = t.listen('org/osgi/framework/*');
    const c = await t.contextOf('c');
    const bundle = c.getBundle();
    const reference = c.registerService('x.Y', {}, { 'service.pid': 'p' }).getReference();
    t.host.report(bundle, new TypeError('bad'));
    await settled();
    await bundle.uninstall();
    await settled();
    expect(topics().map((topic) => topic.slice(19))).toEqual([
      ...['INSTALLED', 'RESOLVED', 'STARTED'].map((type) => `BundleEvent/${type}`),
      ...['ServiceEvent/REGISTERED', 'FrameworkEvent/ERROR', 'ServiceEvent/UNREGISTERING'],
      ...['STOPPED', 'UNRESOLVED', 'UNINSTALLED'].map((type) => `BundleEvent/${type}`),
    ]);
    expect(events[0]!.getProperty('bundle')).toBe(bundle);
    expect(events[0]!.matches('(&(bundle.id=3)(bundle.symbolicName=c)(bundle.version>=1)(event=*))')).toBe(true);
    expect(events[3]!.getProperty('service')).toBe(reference);
    expect(events[3]!.matches('(&(service.pid=p)(service.objectClass=x.Y)(service.id=*))')).toBe(true);
    expect(events[4]!.matches('(&(exception.class=TypeError)(exception.message=bad)(bundle.id=3))')).toBe(true);
  });

  it('tells a handler nothing of bundles that hooks hide from it', async () => {
    const t = await start();
    t.isolate();
    const inside = t.listen('*', {}, undefined, await t.contextOf('hidden.listener'));
    const outside = t.listen('*');
    const hidden = await t.contextOf('hidden.source');
    hidden.registerService('x.Y', {});
    serviceOf(hidden, EventAdmin).postEvent({ topic: 'own' });
    t.host.post('about', { 'bundle.id': hidden.getBundle().getBundleId() });
    t.host.report(hidden.getBundle(), new Error('bad'));
    await settled();
    await hidden.getBundle().uninstall();
    t.admin.postEvent({ topic: 'public' });
    await settled();
    expect(outside.topics()).toEqual(['public']);
    expect(inside.topics().map((topic) => topic.split('/').at(-1))).toEqual(
      expect.arrayContaining(['INSTALLED', 'REGISTERED', 'own', 'about', 'ERROR', 'UNINSTALLED', 'public']),
    );
  });
});
