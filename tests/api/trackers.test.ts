import { describe, expect, it } from 'vitest';
import { BundleTracker, Filter, ServiceTracker } from '../../src';
import { startFramework } from '../support/framework';

describe('ServiceTracker', () => {
  it('holds present and later services, best first, and releases them at close', async () => {
    const f = await startFramework();
    const user = await f.contextOf('user');
    const first = f.context.registerService('s', { n: 1 });
    const tracker = new ServiceTracker(user, 's');
    expect(tracker.getTrackingCount()).toBe(-1);
    tracker.open();
    const second = f.context.registerService('s', { n: 2 }, { 'service.ranking': 1 });
    expect([tracker.getServices(), tracker.getService(), tracker.getTrackingCount()]).toEqual([
      [{ n: 2 }, { n: 1 }],
      { n: 2 },
      2,
    ]);
    second.unregister();
    expect([tracker.size(), first.getReference().getUsingBundles()]).toEqual([1, [user.getBundle()]]);
    tracker.close();
    expect([tracker.size(), first.getReference().getUsingBundles()]).toEqual([0, []]);
  });

  it('calls its customizer as a service enters, changes and leaves the filter', async () => {
    const { context } = await startFramework();
    const calls: string[] = [];
    new ServiceTracker(context, Filter.parse('(n>=1)'), {
      addingService: (reference) => (reference.getProperty('n') === 9 ? undefined : `#${reference.getProperty('n')}`),
      modifiedService: (_, tracked) => calls.push(`modified ${tracked}`),
      removedService: (_, tracked) => calls.push(`removed ${tracked}`),
    }).open();
    const registration = context.registerService('s', {}, { n: 9 });
    for (const n of [1, 2, 0, 3]) registration.setProperties({ n });
    registration.unregister();
    expect(calls).toEqual(['modified #1', 'removed #1', 'removed #3']);
  });

  it('drops a service that goes while it is being added', async () => {
    const { context } = await startFramework();
    const registrations = [context.registerService('s', {}), context.registerService('s', {})];
    const calls: string[] = [];
    const tracker = new ServiceTracker(context, 's', {
      addingService() {
        for (const registration of registrations) registration.unregister();
        return calls.push('added');
      },
      removedService: () => calls.push('removed'),
    }).open();
    expect([calls, tracker.size()]).toEqual([['added', 'removed'], 0]);
  });

  it('waits for a service, until a timeout or its close', async () => {
    const { context } = await startFramework();
    const tracker = new ServiceTracker(context, 's').open();
    expect(await tracker.waitForService(1)).toBeUndefined();
    const waiting = tracker.waitForService();
    context.registerService('s', { n: 1 }).unregister();
    expect(await waiting).toEqual({ n: 1 });
    const last = tracker.waitForService();
    tracker.close();
    expect(await last).toBeUndefined();
  });
});

it('BundleTracker follows bundles into and out of its states', async () => {
  const f = await startFramework();
  const [early, late] = [await f.contextOf('early'), await f.install('late')];
  const calls: string[] = [];
  const tracker = new BundleTracker(f.context, ['STARTING', 'ACTIVE'], {
    addingBundle: (bundle, event) =>
      bundle === f.framework ? undefined : calls.push(`add ${bundle.getSymbolicName()} ${event?.type}`),
    modifiedBundle: (bundle, event) => calls.push(`modify ${bundle.getSymbolicName()} ${event?.type}`),
    removedBundle: (bundle, event) => calls.push(`remove ${bundle.getSymbolicName()} ${event?.type}`),
  }).open();
  await late.start();
  await early.getBundle().stop();
  expect([tracker.getBundles(), tracker.getObject(late)]).toEqual([[late], 2]);
  tracker.close();
  expect(calls).toEqual([
    'add early undefined',
    'add late STARTING',
    'modify late STARTED',
    'remove early STOPPING',
    'remove late undefined',
  ]);
});
