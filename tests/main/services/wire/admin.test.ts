import { describe, expect, it } from 'vitest';
import {
  IllegalArgumentException,
  InvalidSyntaxException,
  type Wire,
  WireAdminEvent,
  WireAdminListener,
} from '../../../../src/api';
import { delivered } from '../../../support/framework';
import { startWorld } from './world';

/** Wires have no fields to compare, so lists are compared by PID. */
const pids = (wires: readonly Wire[]) => wires.map((wire) => wire.getProperty('wireadmin.pid'));
const lists = (callback: { mock: { calls: unknown[][] } }) =>
  callback.mock.calls.map(([wires]) => pids(wires as Wire[]));

describe('properties', () => {
  it('overwrites the three PIDs, and ignores but keeps the case of keys', async () => {
    const { admin } = await startWorld();
    const tags = ['a'];
    const wire = admin.createWire('p', 'c', { 'WireAdmin.PID': 'x', 'wireadmin.consumer.pid': {}, Unit: 'bar', tags });
    tags.push('b');
    expect(wire.getProperties()).toEqual({
      'wireadmin.pid': 'wire-1',
      'wireadmin.producer.pid': 'p',
      'wireadmin.consumer.pid': 'c',
      Unit: 'bar',
      tags: ['a'],
    });
    expect(wire.getProperty('UNIT')).toBe('bar');
    expect([wire, wire.getProperties(), wire.getProperty('tags'), admin].every(Object.isFrozen)).toBe(true);
    admin.updateWire(wire);
    expect(Object.keys(wire.getProperties())).toHaveLength(3);
  });

  it('refuses what it cannot keep, and changes nothing', async () => {
    const { admin } = await startWorld();
    const wire = admin.createWire('p', 'c', { unit: 'bar' });
    const bad = [
      { a: 1, A: 2 },
      { a: {} },
      { a: [[1]] },
      { a: NaN },
      { a: 'x'.repeat(70_000) },
      { 'WireAdmin.Filter': '(a' },
      { 'wireadmin.filter': 1 },
      new Map() as never,
    ];
    for (const properties of bad) {
      expect(() => admin.createWire('p', 'c', properties)).toThrow(IllegalArgumentException);
      expect(() => admin.updateWire(wire, properties)).toThrow(IllegalArgumentException);
    }
    expect(() => admin.createWire(' ', 'c')).toThrow("producer's PID");
    expect(() => admin.deleteWire({} as Wire)).toThrow('not a wire');
    expect(admin.getWires().map((each) => each.getProperty('unit'))).toEqual(['bar']);
  });

  it('finds wires by filter, and allows a pair twice', async () => {
    const { admin } = await startWorld();
    admin.createWire('p', 'c', { Size: 9 });
    admin.createWire('p', 'c', { Size: 10 });
    expect(pids(admin.getWires('(wireadmin.producer.pid=p)'))).toEqual(['wire-1', 'wire-2']);
    expect(pids(admin.getWires('(size>=10)'))).toEqual(['wire-2']);
    expect(admin.getWires('(size=1)')).toEqual([]);
    expect(() => admin.getWires('(size')).toThrow(InvalidSyntaxException);
  });
});

describe('connecting', () => {
  it('calls each new service back later, even if it is unwired', async () => {
    const { producer, consumer } = await startWorld();
    const callbacks = [producer().consumersConnected, consumer().producersConnected];
    expect(callbacks.map(lists)).toEqual([[], []]);
    await delivered();
    expect(callbacks.map(lists)).toEqual([[[]], [[]]]);
  });

  it('connects a wire that precedes its services, before it tells them, the consumer first', async () => {
    const { admin, producer, consumer, row } = await startWorld();
    const wire = admin.createWire('p', 'c');
    const p = producer();
    expect([wire.isConnected(), wire.getFlavors(), await wire.poll()]).toEqual([false, undefined, undefined]);
    expect(row(wire)).toMatchObject({ state: 'waiting', reason: 'No consumer with the PID c is registered.' });
    const c = consumer('c', { 'wireadmin.consumer.flavors': ['string', 'number'] });
    const seen: unknown[] = [];
    p.consumersConnected.mockImplementation(() => seen.push('producer', wire.isConnected()));
    c.producersConnected.mockImplementation(() => seen.push('consumer', wire.isConnected()));
    await delivered();
    expect(seen).toEqual(['consumer', true, 'producer', true]);
    expect(wire.getFlavors()).toEqual(['string', 'number']);
  });

  it('resends the whole list on each change, and an empty one when it stops', async () => {
    const { admin, pair, consumer, wires } = await startWorld();
    const { p, c, wire } = pair();
    const other = consumer('d');
    const steps = [
      () => admin.createWire('p', 'd'),
      () => admin.updateWire(wire, { a: 1 }),
      () => other.registration.unregister(),
      () => wires.close(),
    ];
    for (const step of steps) {
      await delivered();
      step();
    }
    const both = ['wire-1', 'wire-2'];
    expect(lists(p.consumersConnected)).toEqual([['wire-1'], both, both, ['wire-1'], []]);
    expect(lists(c.producersConnected)).toEqual([['wire-1'], ['wire-1'], []]);
  });

  it('follows the best-ranked service of a PID, and a changed PID', async () => {
    const { pair, consumer } = await startWorld();
    const { c, wire } = pair();
    const better = consumer('c', { 'service.ranking': 1 });
    wire.update(1);
    better.registration.setProperties({ 'service.pid': 'elsewhere' });
    wire.update(2);
    better.registration.setProperties({ 'service.pid': ['elsewhere', 'c'], 'service.ranking': 1 });
    wire.update(3);
    expect([c.values(), better.values()]).toEqual([[2], [1, 3]]);
  });

  it('disconnects a wire before it invalidates it, and then ignores it', async () => {
    const { admin, pair, posted } = await startWorld();
    const { c, wire } = pair();
    posted.length = 0;
    admin.deleteWire(wire);
    admin.deleteWire(wire);
    admin.updateWire(wire, { a: 1 });
    wire.update(1);
    expect(
      posted.map(({ topic, properties }) => [topic, properties['wire.connected'], properties['wire.valid']]),
    ).toEqual([
      ['org/osgi/service/wireadmin/WireAdminEvent/WIRE_DISCONNECTED', false, true],
      ['org/osgi/service/wireadmin/WireAdminEvent/WIRE_DELETED', false, false],
    ]);
    expect([c.values(), admin.getWires()]).toEqual([[], []]);
    expect(pids([admin.createWire('p', 'c')])).toEqual(['wire-2']);
  });
});

describe('events', () => {
  it('delivers in order what each mask asks for, and traces only what succeeded', async () => {
    const { admin, pair, listen, sink, app } = await startWorld();
    expect(Object.values(WireAdminEvent)).toEqual([1, 2, 4, 8, 16, 32, 64, 128]);
    sink.registerService(
      WireAdminListener,
      { wireAdminEvent: () => Promise.reject(new Error('deaf')) },
      { 'wireadmin.events': 4 },
    );
    const [all, some, none] = [listen(255), listen(4 | 16), listen()];
    const { p, c, wire } = pair({ wire: { 'wireadmin.filter': '(wirevalue.current>=5)' } });
    wire.update(1);
    wire.update(5);
    p.polled.mockReturnValueOnce(1).mockRejectedValueOnce(new Error('no'));
    await wire.poll();
    await wire.poll();
    c.updated.mockImplementation(() => JSON.parse('{'));
    wire.update(6);
    admin.updateWire(wire);
    admin.deleteWire(wire);
    expect(all).toEqual([]);
    await delivered();
    await delivered();
    expect(all.map(({ type }) => type).join(' ')).toBe(
      'WIRE_CREATED WIRE_CONNECTED WIRE_TRACE WIRE_TRACE PRODUCER_EXCEPTION CONSUMER_EXCEPTION WIRE_UPDATED WIRE_DISCONNECTED WIRE_DELETED',
    );
    expect(all.every((event) => event.wire === wire)).toBe(true);
    expect([some.map(({ type }) => type), none]).toEqual([['WIRE_CREATED', 'WIRE_DELETED'], []]);
    await expect.poll(() => app.errors.map(({ error }) => (error as Error).message)).toContain('deaf');
  });

  it('reports a failed callback without a wire, and shows it on the wires of that service', async () => {
    const { pair, listen, row } = await startWorld();
    const events = listen(3);
    const { c, wire } = pair();
    c.producersConnected.mockRejectedValue(new Error('full'));
    await expect
      .poll(() => events)
      .toMatchObject([{ type: 'CONSUMER_EXCEPTION', wire: undefined, error: { message: 'full' } }]);
    expect(row(wire)).toMatchObject({ state: 'failing', reason: 'The consumer failed: full' });
  });

  it('posts the standard properties, and a repeated failure once in ten seconds', async () => {
    const { pair, posted, clock } = await startWorld();
    const { c, wire } = pair({
      producer: { 'wireadmin.producer.scope': ['a'] },
      consumer: { 'wireadmin.consumer.scope': ['a'], 'wireadmin.consumer.flavors': 'number' },
    });
    c.updated.mockImplementation(() => {
      throw new RangeError('too hot');
    });
    posted.length = 0;
    for (const ms of [0, 9_999, 1]) {
      clock.advance(ms);
      wire.update(1);
    }
    expect(posted).toHaveLength(2);
    expect(posted[0]!.properties.wire).toBe(wire);
    expect(posted[0]).toMatchObject({
      topic: 'org/osgi/service/wireadmin/WireAdminEvent/CONSUMER_EXCEPTION',
      properties: {
        event: { type: 'CONSUMER_EXCEPTION' },
        'wire.flavors': ['number'],
        'wire.scope': ['a'],
        'wire.connected': true,
        'wire.valid': true,
        exception: { message: 'too hot' },
        'exception.class': 'RangeError',
        'exception.message': 'too hot',
        service: expect.anything(),
        'service.id': expect.any(Number),
        'service.objectClass': ['org.osgi.service.wireadmin.WireAdmin'],
        'service.pid': 'org.osgi.service.wireadmin.WireAdmin',
      },
    });
  });

  it('posts traces only while a handler wants them', async () => {
    const { pair, posted, sink } = await startWorld();
    const { wire } = pair();
    const handler = sink.registerService('org.osgi.service.event.EventHandler', {}, { 'event.topics': 'acme/*' });
    const traces = () => {
      posted.length = 0;
      wire.update(1);
      return posted.length;
    };
    expect(traces()).toBe(0);
    handler.setProperties({ 'event.topics': ['org/osgi/service/wireadmin/*'] });
    expect(traces()).toBe(1);
    handler.unregister();
    expect(traces()).toBe(0);
  });

  it("bounds a listener's backlog of traces, and loses no change", async () => {
    const { pair, listen, admin } = await startWorld();
    const { wire } = pair();
    const events = listen(128 | 16);
    for (let value = 0; value < 10_050; value++) wire.update(value);
    admin.deleteWire(wire);
    await delivered();
    expect([events.length, events.at(-1)!.type]).toEqual([10_001, 'WIRE_DELETED']);
  });
});
