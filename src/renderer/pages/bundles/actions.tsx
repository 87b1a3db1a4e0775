import type { Output } from '../../../contract';
import { href } from '../../state/address';
import { labelOf } from '../../state/bundles';
import { client } from '../../state/client';
import { showDialog } from '../../ui/dialog';
import { count } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import { PreviewDialog } from './preview-dialog';
import { whileWorking } from './working';

const nameOf = (ids: readonly number[]): string =>
  ids.length === 1 && ids[0] !== undefined ? labelOf(ids[0]) : count(ids.length, 'bundle');

/** One toast for a whole selection: the first failure speaks for the others. */
async function report(
  verb: string,
  ids: number[],
  call: Promise<Output<'bundles.start'>>,
  success?: string,
): Promise<void> {
  const name = nameOf(ids);
  const outcomes = await attempt(`Could not ${verb} ${name}`, whileWorking(call));
  if (!outcomes) return;
  const failed = outcomes.filter(({ failure }) => failure);
  const [first] = failed;
  if (!first) return void (success && toast({ title: `${success} ${name}` }));
  const others = failed.length > 1 ? ` and ${count(failed.length - 1, 'other')}` : '';
  toast({
    title: `Could not ${verb} ${labelOf(first.id)}${others}`,
    failure: first.failure,
    link: ids.length > 1 ? { label: 'Show the bundle', href: href('bundles', first.id) } : undefined,
  });
}

export const startBundles = (ids: number[]): Promise<void> =>
  report('start', ids, client.call('bundles.start', { ids }));

export const stopBundles = (ids: number[]): Promise<void> => report('stop', ids, client.call('bundles.stop', { ids }));

export const setStartLevel = (ids: number[], level: number): Promise<void> =>
  report('set the start level of', ids, client.call('bundles.setStartLevel', { ids, level }));

export async function resolveBundles(ids?: number[]): Promise<void> {
  const result = await attempt('Could not resolve', whileWorking(client.call('bundles.resolve', { ids })));
  if (!result) return;
  if (result.unresolved.length === 0)
    return toast({ title: ids ? `Resolved ${nameOf(ids)}` : 'Every bundle is resolved' });
  toast({
    tone: 'warning',
    title: `${nameOf(result.unresolved)} did not resolve`,
    link: { label: 'See why', href: href('problems') },
  });
}

export function uninstallBundles(ids: number[]): void {
  const title = `Uninstall ${nameOf(ids)}?`;
  const run = (refresh: boolean): Promise<void> =>
    report('uninstall', ids, client.call('bundles.uninstall', { ids, refresh }), 'Uninstalled');
  showDialog((close) => <PreviewDialog action="uninstall" title={title} ids={ids} onConfirm={run} onClose={close} />);
}

/** By default, the bundles whose refresh is pending. */
export function refreshBundles(ids?: number[]): void {
  const title = `Refresh ${ids ? nameOf(ids) : 'the pending bundles'}?`;
  async function run(): Promise<void> {
    const result = await attempt('Could not refresh', whileWorking(client.call('bundles.refresh', { ids })));
    if (result)
      toast({
        title: result.refreshed.length > 0 ? `Refreshed ${nameOf(result.refreshed)}` : 'Nothing needed a refresh',
      });
  }
  showDialog((close) => <PreviewDialog action="refresh" title={title} ids={ids} onConfirm={run} onClose={close} />);
}
