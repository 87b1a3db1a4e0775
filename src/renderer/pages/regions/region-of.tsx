// What other pages show of regions. While there is only one, they show nothing.
import type { ReactNode } from 'react';
import { shortName } from '../../../api/regions/names';
import { href } from '../../state/address';
import { SYSTEM_BUNDLE } from '../../state/bundles';
import { Select } from '../../ui/inputs';
import { ObjectLink } from '../../ui/links';
import { useRegions } from './store';

function useMembership(bundleId: number): { names: string[]; home?: string } {
  const regions = useRegions(({ digraph }) => digraph?.regions) ?? [];
  const home = regions.find(({ bundleIds }) => bundleIds.includes(bundleId))?.name;
  return { names: regions.map(({ name }) => name), home };
}

export function useRegionLink(bundleId: number): ReactNode {
  const { names, home } = useMembership(bundleId);
  if (names.length < 2) return undefined;
  return home === undefined ? 'None' : <ObjectLink to={href('regions', home)}>{shortName(home, names)}</ObjectLink>;
}

export function TargetRegion({ value, onChange }: { value?: string; onChange: (region: string) => void }): ReactNode {
  const { names, home = '' } = useMembership(SYSTEM_BUNDLE);
  if (names.length < 2) return null;
  const options = names.map((name) => ({ value: name, label: `Into ${shortName(name, names)}` }));
  return <Select label="Region to install into" value={value ?? home} options={options} onChange={onChange} />;
}
