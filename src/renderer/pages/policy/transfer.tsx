import { href } from '../../state/address';
import { client } from '../../state/client';
import { navigate } from '../../state/route';
import { confirm } from '../../ui/dialog';
import { download } from '../../ui/download';
import { pickFile, readUpTo } from '../../ui/local-files';
import { count } from '../../ui/text';
import { attempt, toast } from '../../ui/toast';
import { discardDraft, importRows, usePolicy } from './store';

const MAX_POLICY_BYTES = 2 ** 20;

function confirmImport(name: string, empty: boolean): Promise<boolean> | boolean {
  const { draft, policy } = usePolicy.getState();
  if (!empty && !draft) return true;
  const meaning = policy?.defaults
    ? 'With none, bundles get Permission Admin’s default permissions.'
    : 'An empty policy lifts every restriction on every bundle.';
  const body = (
    <p className="wrap">
      {empty && `${name} has no rows. ${meaning} `}
      {draft && `The edits in your draft will be lost.`}
    </p>
  );
  const title = empty ? 'Import an empty policy?' : 'Replace the draft?';
  return confirm({ title, body, action: 'Import', danger: true });
}

/** The file's rows become the draft. */
export async function importPolicy(): Promise<void> {
  const file = await pickFile();
  if (!file) return;
  const title = `${file.name} was not imported`;
  const parsing = readUpTo(file, MAX_POLICY_BYTES).then((source) => client.call('policy.parse', { source }));
  const { rows, error } = (await attempt(title, parsing)) ?? {};
  if (error) toast({ title, failure: error });
  if (!rows || !(await confirmImport(file.name, rows.length === 0))) return;
  importRows(rows);
  navigate(href('policy'));
  if (!usePolicy.getState().draft) toast({ title: `The policy is the same as ${file.name} already` });
}

/** The policy in force, without the draft. */
export function exportPolicy(): void {
  const { policy } = usePolicy.getState();
  if (policy) download('mortise.policy', policy.text, 'text/plain');
}

export async function resetPolicy(): Promise<void> {
  const { policy, draft } = usePolicy.getState();
  if (!policy) return;
  const { rows, locations, defaults, version } = policy;
  const body = (
    <div className="stack">
      <p>
        The default rows replace the {count(rows.length, 'row')} of the table at once, and every grant is lost. Bundles
        may then wire, use ordinary services and keep their own data.
      </p>
      {(locations.length > 0 || defaults) && <p>Permission Admin’s entries and defaults are removed too.</p>}
      {draft && <p>Your draft is discarded.</p>}
    </div>
  );
  if (!(await confirm({ title: 'Reset to the default policy?', body, action: 'Reset', danger: true }))) return;
  if (!(await attempt('The policy was not reset', client.call('policy.reset', { expectedVersion: version })))) return;
  discardDraft();
  toast({ title: 'The default policy is in force' });
}
