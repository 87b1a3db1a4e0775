import { describe, expect, it, vi } from 'vitest';
import { BasicEnvelope, type Envelope, type Wire } from '../../../../src/api';
import { describeValue, flavorsOf } from '../../../../src/main/services/wire/flavors';
import { copyOf } from '../../../../src/main/services/wire/values';
import { delivered } from '../../../support/framework';
import { at, setPolicy } from '../../../support/policy';
import { startWorld } from './world';

class Reading {
  constructor(public value: number) {}
  doubled() {
    return this.value * 2;
  }
}
class Celsius extends Reading {}

describe('filters', () => {
  it.each([
    ['(wirevalue.current>=5)', [1, 7, 2, 5], [7, 5]],
    ['(WireValue.Current=on*)', ['off', 'online'], ['online']],
    ['(wirevalue.previous<=2)', [1, 2, 3, 4], [1, 2, 3]],
    // Against the last value delivered, so that a slow drift gets through.
    ['(wirevalue.delta.absolute>=2)', [10, 11, 12, 13, 10], [10, 12, 10]],
    ['(wirevalue.delta.absolute<=2)', [10, 50, 11], [10, 11]],
    ['(wirevalue.delta.absolute>=2)', [NaN, 1, 2], [NaN, 1]],
    ['(wirevalue.delta.absolute>=2)', [1n, 2n, 3n], [1n, 3n]],
    ['(wirevalue.delta.relative>=0.5)', [10, 16, 20, 13, 0, 0, -4, -9], [10, 20, 13, 0, -4, -9]],
    ['(|(wirevalue.delta.absolute=*)(wirevalue.delta.relative=*))', ['1', '2', 3, '4'], [3]],
  ])('%s on %s', async (filter, sent, expected) => {
    const { pair, row } = await startWorld();
    const { c, wire } = pair({ wire: { 'wireadmin.filter': filter } });
    for (const value of sent) wire.update(value);
    expect(c.values()).toEqual(expected);
    expect(wire.getLastValue()).toBe(sent.at(-1));
    expect(row(wire).counts).toMatchObject({ delivered: expected.length, filtered: sent.length - expected.length });
  });

  it('counts elapsed time from when the consumer returned', async () => {
    const { pair, clock } = await startWorld();
    const { c, wire } = pair({ wire: { 'wireadmin.filter': '(wirevalue.elapsed>=1000)' } });
    c.updated.mockImplementation(() => clock.advance(600));
    for (const ms of [0, 999, 1]) {
      clock.advance(ms);
      wire.update(ms);
    }
    expect(c.values()).toEqual([0, 1]);
  });

  it('never filters a poll, nor a producer that says it filters', async () => {
    const { pair } = await startWorld();
    const { p, c, wire } = pair({ wire: { 'wireadmin.filter': '(wirevalue.current=0)' } });
    p.polled.mockResolvedValue(3);
    expect([await wire.poll(), wire.getLastValue(), c.values()]).toEqual([3, 3, []]);
    p.registration.setProperties({ 'service.pid': 'p', 'wireadmin.producer.filters': false });
    wire.update(4);
    expect(c.values()).toEqual([4]);
  });
});

describe('flavors', () => {
  const envelope = new BasicEnvelope(1, 'door', 'a');
  it.each([
    [1 / 3, ['number'], '0.333333'],
    ['x'.repeat(500), ['string'], `"${'x'.repeat(119)}…`],
    [null, ['null'], 'null'],
    [{ a: [1, 2, 3, 4, 5, 6, 7] }, ['object'], '{a: [1, 2, 3, 4, 5, 6, …]}'],
    [new Celsius(2), ['Celsius', 'Reading', 'object'], 'Celsius {value: 2}'],
    [envelope, ['Envelope', 'object'], 'a "door": 1'],
    [[envelope], ['Array', 'Envelope', 'object'], '[a "door": 1]'],
    [new Date(0), ['Date', 'object'], '1970-01-01T00:00:00.000Z'],
    [new Uint8Array(3), ['Uint8Array', 'object'], 'Uint8Array(3)'],
  ])('names and shows value %#', (value, flavors, text) => {
    expect([flavorsOf(copyOf(value)), describeValue(copyOf(value))]).toEqual([flavors, text]);
  });

  it("shows a value without running its bundle's code", () => {
    const ran = vi.fn();
    class Sly {
      toString = undefined;
      static get name() {
        return ran();
      }
      get [Symbol.toStringTag]() {
        return ran();
      }
    }
    expect(describeValue(copyOf([new Sly()]))).toBe('[{toString: undefined}]');
    expect(ran).not.toHaveBeenCalled();
  });

  it('keeps a wrong flavor from the consumer, pushed or polled, and says why', async () => {
    const { pair, row } = await startWorld();
    const { p, c, wire } = pair({
      producer: { 'wireadmin.producer.flavors': ['Celsius', 'string'] },
      consumer: { 'wireadmin.consumer.flavors': ['Reading'] },
    });
    expect(row(wire)).toMatchObject({
      state: 'mismatched',
      reason: 'The flavors differ: the producer offers Celsius, string, and the consumer takes Reading.',
    });
    wire.update(new Celsius(1));
    expect(row(wire).state).toBe('connected');
    wire.update('1');
    p.polled.mockReturnValue(1);
    expect([await wire.poll(), c.values(), wire.getLastValue()]).toEqual([undefined, [{ value: 1 }], { value: 1 }]);
    expect(row(wire).reason).toBe('The producer failed: It sent number, but the consumer takes Reading.');
  });

  it('points out composite identities that differ', async () => {
    const { pair, row } = await startWorld();
    const { c, wire } = pair({
      producer: { 'wireadmin.producer.composite': ['acme.car'] },
      consumer: { 'wireadmin.consumer.composite': ['acme.boat'] },
    });
    expect(row(wire).reason).toMatch(/composite identities differ/);
    c.registration.setProperties({ 'service.pid': 'c', 'wireadmin.consumer.composite': ['acme.boat', 'acme.car'] });
    expect(row(wire).state).toBe('connected');
  });
});

describe('scopes', () => {
  const scoped = (offered?: string[], wanted?: string[]) => ({
    producer: { 'wireadmin.producer.scope': offered },
    consumer: { 'wireadmin.consumer.scope': wanted, 'wireadmin.consumer.flavors': ['Envelope'] },
  });

  it.each([
    [['a', 'b'], ['b', 'c'], ['b']],
    [['a'], undefined, undefined],
    [undefined, ['a'], undefined],
    [['*'], ['a', 'b'], ['a', 'b']],
    [['a'], ['*'], ['a']],
    [['*'], ['*'], ['*']],
    [['door.*'], ['door.left'], []],
  ])('joins %s and %s', async (offered, wanted, expected) => {
    const { pair } = await startWorld();
    expect(pair(scoped(offered, wanted)).wire.getScope()).toEqual(expected);
  });

  it('keeps the names that both ends are permitted, as of connecting', async () => {
    const { pair, app } = await startWorld();
    const may = (name: string, action: string) => `(org.osgi.service.wireadmin.WirePermission "${name}" "${action}")`;
    setPolicy(
      app.kernel,
      `allow { ${at('source')} ${may('door.*', 'produce')} ${may('speed', 'consume')} }
       allow { ${at('sink')} ${may('door.left', 'consume')} ${may('speed', 'consume')} }
       allow { (org.osgi.framework.ServicePermission "*" "register") }`,
    );
    const { c, wire } = pair(scoped(['*'], ['door.left', 'door.right', 'speed']));
    c.registration.setProperties({ 'service.pid': 'c', 'wireadmin.consumer.scope': ['speed'] });
    expect([wire.getScope(), wire.hasScope('door.left'), wire.hasScope('speed')]).toEqual([['door.left'], true, false]);
  });

  it('silently drops envelopes out of scope from updates and polls', async () => {
    const { pair, row } = await startWorld();
    const { p, c, wire } = pair(scoped(['a', 'b'], ['a']));
    const [a, b] = [
      new BasicEnvelope(1, 'one', 'a'),
      { getValue: () => 2, getIdentification: () => 0, getScope: () => 'b' },
    ];
    const values = (envelopes: unknown) => (envelopes as Envelope[]).map((envelope) => envelope.getValue());
    for (const value of [a, b, [b]]) wire.update(value);
    expect(values([...c.values(), wire.getLastValue()])).toEqual([1, 1]);
    p.polled.mockReturnValueOnce([a, b]).mockReturnValueOnce([b]);
    expect([values(await wire.poll()), await wire.poll()]).toEqual([[1], undefined]);
    expect(row(wire)).toMatchObject({ state: 'connected', lastError: undefined });
  });
});

describe('containment', () => {
  it('gives each consumer a value of its own', async () => {
    const { pair, admin, consumer } = await startWorld();
    const { c, wire } = pair();
    const other = consumer('d');
    const make = () => ({
      list: [1],
      at: new Date(0),
      map: new Map([[1, { a: 1 }]]),
      bytes: Uint8Array.of(1),
      reading: new Reading(1),
    });
    c.updated.mockImplementation((_, value: ReturnType<typeof make>) => {
      value.list.push(2);
      value.at.setTime(2);
      value.map.get(1)!.a = value.bytes[0] = value.reading.value = 2;
      Reflect.set(Object.getPrototypeOf(value.reading), 'doubled', () => 0);
    });
    const sent = make();
    for (const each of [wire, admin.createWire('p', 'd')]) each.update(sent);
    expect([sent, wire.getLastValue(), ...other.values()]).toEqual([make(), make(), make()]);
    expect(other.values()[0].reading.doubled()).toBe(2);
    expect(c.values()[0].list).toEqual([1, 2]);
  });

  it('keeps the private fields of a frozen instance, and shares no other', () => {
    class Secret {
      #value = 7;
      get value() {
        return this.#value;
      }
    }
    expect((copyOf(Object.freeze(new Secret())) as Secret).value).toBe(7);
    expect(() => copyOf(new Secret())).toThrow('unless it is frozen');
  });

  it('refuses what cannot be copied, as an error of the producer', async () => {
    const { pair, row } = await startWorld();
    const { c, wire } = pair();
    const cyclic: unknown[] = [];
    cyclic.push(cyclic, cyclic);
    for (const value of [cyclic, { run() {} }, Promise.resolve(), new Array(2 ** 31)]) wire.update(value);
    expect(c.values()).toEqual([]);
    expect(row(wire)).toMatchObject({
      counts: { errors: 4 },
      lastError: { side: 'producer', message: expect.stringMatching(/cannot carry/) },
    });
  });

  it.each([
    ['throws', () => JSON.parse('{'), /JSON/],
    ['rejects', () => Promise.reject('broken'), /broken/],
    ['never answers', () => new Promise(() => undefined), /did not answer within 5 s/],
  ])('shows a service that %s on its own wire, until it recovers', async (_, fault, message) => {
    const { pair, admin, producer, consumer, clock, row } = await startWorld();
    const { p, c, wire } = pair();
    const [, healthy, other] = [producer('q'), consumer('d'), admin.createWire('q', 'd')];
    const passTime = () => delivered().then(() => clock.advance(5_000));
    c.updated.mockImplementationOnce(fault);
    wire.update(1);
    other.update(1);
    await passTime();
    expect(row(wire)).toMatchObject({ state: 'failing', lastError: { side: 'consumer' } });
    expect(row(wire).reason).toMatch(message);
    p.polled.mockImplementationOnce(fault);
    const [polled] = await Promise.all([wire.poll(), passTime()]);
    expect([polled, row(wire).lastError!.side]).toEqual([undefined, 'producer']);
    expect([healthy.values(), row(other).state]).toEqual([[1], 'connected']);
    wire.update(2);
    expect(row(wire)).toMatchObject({ state: 'connected', counts: { errors: 2, delivered: 1 } });
  });

  it.each(['at once', 'after an await'])('paces a branching cycle that passes values on %s', async (how) => {
    const { pair, admin, clock, row } = await startWorld();
    const { c, wire } = pair();
    const wires = [wire, admin.createWire('p', 'c'), admin.createWire('p', 'c')];
    const forward = (value: number) => wires.forEach((each) => each.update(value + 1));
    c.updated.mockImplementation((_, value) =>
      how === 'at once' ? forward(value) : Promise.resolve(value).then(forward),
    );
    wire.update(0);
    for (let lap = 1; lap <= 5; lap++) {
      await delivered();
      expect(c.values().length).toBeGreaterThanOrEqual(lap);
      expect(c.values().length).toBeLessThan(lap * 10);
      clock.advance(10);
    }
    expect(row(wire)).toMatchObject({ state: 'connected', counts: { errors: 0 } });
    expect(row(wire).counts.looped).toBeGreaterThan(0);
  });

  it('carries a value down a long chain in stages', async () => {
    const { pair, admin, clock } = await startWorld();
    const { c, wire } = pair();
    const chain = [wire, ...Array.from({ length: 99 }, () => admin.createWire('p', 'c'))];
    c.updated.mockImplementation((_, index: number) => chain[index + 1]?.update(index + 1));
    wire.update(0);
    expect(c.values()).toHaveLength(64);
    clock.advance(10);
    expect(c.values()).toHaveLength(100);
  });

  it('ends a cycle of polls', async () => {
    const { pair, row } = await startWorld();
    const { p, wire } = pair();
    p.polled.mockImplementation((own: Wire) => own.poll());
    expect(await wire.poll()).toBeUndefined();
    expect(row(wire).reason).toMatch(/cycle/);
  });
});

it('gives the rate over the last whole seconds', async () => {
  const { pair, clock, row } = await startWorld();
  const { wire } = pair();
  for (let tick = 0; tick < 28; tick++) {
    wire.update(tick);
    clock.advance(250);
  }
  expect(row(wire).rate).toBe(4);
  clock.advance(5_000);
  expect(row(wire).rate).toBe(0);
});
