import { Ellipsis, Layers, Link, Play, RefreshCw, ScrollText, Square, Trash2, Upload, Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BundleRow } from '../../../contract/bundles';
import { pickAndInstall } from '../../install/add-sources';
import { href } from '../../state/address';
import { navigate } from '../../state/route';
import { Button, IconButton, LinkButton } from '../../ui/button';
import { Menu } from '../../ui/menu';
import { refreshBundles, resolveBundles, startBundles, stopBundles, uninstallBundles } from './actions';
import { editBundleLevels } from './start-levels';

const isRunning = ({ state }: BundleRow): boolean => state === 'ACTIVE' || state === 'STARTING';
const canStart = (bundle: BundleRow): boolean => !bundle.fragment && bundle.state !== 'ACTIVE';
/** Stopping also clears the mark of a bundle that waits to start. */
const canStop = (bundle: BundleRow): boolean => isRunning(bundle) || bundle.autostart;

const idsOf = (bundles: readonly BundleRow[], fits: (bundle: BundleRow) => boolean = () => true): number[] =>
  bundles.filter((bundle) => bundle.kind !== 'system' && fits(bundle)).map(({ id }) => id);

/** Each action takes those of the bundles that it applies to. */
export function SelectionActions({ bundles }: { bundles: readonly BundleRow[] }): ReactNode {
  const [all, startable, stoppable] = [idsOf(bundles), idsOf(bundles, canStart), idsOf(bundles, canStop)];
  const none = all.length === 0;
  return (
    <>
      <Button
        needs="bundles.start"
        icon={Play}
        disabled={startable.length === 0}
        onClick={() => void startBundles(startable)}
      >
        Start
      </Button>
      <Button
        needs="bundles.stop"
        icon={Square}
        disabled={stoppable.length === 0}
        onClick={() => void stopBundles(stoppable)}
      >
        Stop
      </Button>
      <Button needs="bundles.refresh" icon={RefreshCw} disabled={none} onClick={() => refreshBundles(all)}>
        Refresh…
      </Button>
      <Button
        needs="staging.add"
        icon={Upload}
        disabled={none}
        onClick={() => void (all.length === 1 ? pickAndInstall('file', { updates: all[0] }) : pickAndInstall('files'))}
      >
        Update…
      </Button>
      <Button needs="bundles.setStartLevel" icon={Layers} disabled={none} onClick={() => editBundleLevels(all)}>
        Level…
      </Button>
      <Button needs="bundles.uninstall" icon={Trash2} disabled={none} onClick={() => uninstallBundles(all)}>
        Uninstall…
      </Button>
    </>
  );
}

export function BundleActions({ bundle }: { bundle: BundleRow }): ReactNode {
  const { id, state } = bundle;
  const graph = (
    <LinkButton icon={Workflow} href={href('dependencies', id)}>
      Graph
    </LinkButton>
  );
  if (bundle.kind === 'system') return graph;
  const running = isRunning(bundle);
  return (
    <>
      {!bundle.fragment && (
        <Button
          needs="bundles.start"
          icon={running ? Square : Play}
          onClick={() => void (running ? stopBundles : startBundles)([id])}
        >
          {running ? 'Stop' : 'Start'}
        </Button>
      )}
      <Button needs="staging.add" icon={Upload} onClick={() => void pickAndInstall('file', { updates: id })}>
        Update…
      </Button>
      {graph}
      <Menu
        items={[
          { label: 'Show its log', icon: ScrollText, run: () => navigate(href('log', undefined, { bundle: id })) },
          'separator',
          ...(!running && canStop(bundle)
            ? [
                {
                  label: 'Do not start with the runtime',
                  icon: Square,
                  needs: 'bundles.stop' as const,
                  run: () => stopBundles([id]),
                },
              ]
            : []),
          {
            label: 'Resolve',
            needs: 'bundles.resolve',
            icon: Link,
            disabled: state !== 'INSTALLED',
            run: () => resolveBundles([id]),
          },
          { label: 'Refresh…', needs: 'bundles.refresh', icon: RefreshCw, run: () => refreshBundles([id]) },
          {
            label: 'Uninstall…',
            needs: 'bundles.uninstall',
            icon: Trash2,
            danger: true,
            run: () => uninstallBundles([id]),
          },
        ]}
      >
        <IconButton label="More actions" icon={Ellipsis} variant="default" />
      </Menu>
    </>
  );
}
