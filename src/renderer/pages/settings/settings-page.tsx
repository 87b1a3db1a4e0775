import { type ReactNode, useEffect, useState } from 'react';
import { NeedsRole } from '../../sign-in/needs-role';
import { client } from '../../state/client';
import { useQuery } from '../../state/use-query';
import { Page } from '../../ui/page';
import { NotLoaded } from '../../ui/placeholders';
import { SettingsForm } from './settings-form';

function Settings(): ReactNode {
  const [version, setVersion] = useState(0);
  useEffect(() => client.on('settings.changed', () => setVersion((before) => before + 1)), []);
  const { data, failure } = useQuery('settings.get', {}, version);
  if (data) return <SettingsForm view={data} />;
  return (
    <Page title="Settings">
      <NotLoaded failure={failure} />
    </Page>
  );
}

export default function SettingsPage(): ReactNode {
  return (
    <NeedsRole role="admin" title="Settings">
      <Settings />
    </NeedsRole>
  );
}
