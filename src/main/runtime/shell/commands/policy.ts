import { PERMISSION_TYPES, PermissionInfo } from '../../../../api';
import { CallError } from '../../../../contract/client';
import type {
  CertificateRow,
  Denial,
  PermissionFields,
  Policy,
  PolicyRow,
  RowFields,
} from '../../../../contract/policy';
import { callError } from '../../../../contract/transport/failures';
import { defineCommands, type Invocation, misuse, type Result, wholeNumber } from '../command';
import { pickOne, raise, titleOf } from '../names';
import { plural, table } from '../text';

async function parse(
  shell: Invocation,
  source: string | Uint8Array,
  name: string,
): Promise<{ rows: PolicyRow[]; warnings: string[] }> {
  const { rows = [], warnings, error } = await shell.call('policy.parse', { source });
  if (error) throw new CallError({ ...error, message: `${name}: ${error.message} The policy is unchanged.` });
  const unbuilt = rows.flatMap((row) => row.warnings.filter((warning) => warning.startsWith('The condition')));
  return { rows, warnings: [...warnings.map(({ line, message }) => `Line ${line}: ${message}`), ...unbuilt] };
}

function changed({ rows }: Policy, warnings: readonly string[] = []): Result {
  const lines = [`The policy has ${plural(rows.length, 'row')}.`, ...warnings.map((warning) => `Warning: ${warning}`)];
  return { text: lines.join('\n'), json: { rows: rows.length, warnings } };
}

async function edit(shell: Invocation, change: (rows: PolicyRow[]) => RowFields[]): Promise<Policy> {
  const { rows, version } = await shell.call('policy.get', {});
  return shell.call('policy.replace', { rows: change(rows), expectedVersion: version });
}

/** Either one encoded permission, or a type with a name and actions. A built-in type may go by its short name. */
function permissionOf([first = '', name, actions]: readonly string[]): PermissionFields {
  if (first.trimStart().startsWith('(')) return { ...PermissionInfo.parse(first) };
  const short = first.replace(/Permission$/i, '').toLowerCase();
  const type = PERMISSION_TYPES.find(({ shortName }) => shortName.toLowerCase() === short)?.type ?? first;
  if (type.includes('.')) return { type, name, actions };
  const known = PERMISSION_TYPES.map(({ shortName }) => shortName).join(', ');
  throw misuse(`"${first}" is not a type of permission.`, `Give a full name, or one of ${known}.`);
}

function denialText({ id, bundle, permission, count, ruling, chain }: Denial): string {
  const path = chain.length > 1 ? `\n    Call chain: ${chain.map(({ label }) => label).join(' > ')}` : '';
  return `${id}: ${bundle.label} was denied ${permission.encoded}, ${plural(count, 'time')}\n    ${ruling.reason}${path}`;
}

function certificates(rows: readonly CertificateRow[]): Result {
  const lines = rows.map(({ sha256, notAfter, subject }) => [
    sha256.slice(0, 16),
    new Date(notAfter).toISOString().slice(0, 10),
    subject,
  ]);
  return {
    text: rows.length > 0 ? table([['Fingerprint', 'Expires', 'Subject'], ...lines]) : 'No certificate is trusted.',
    json: rows,
  };
}

export const commands = defineCommands([
  {
    name: 'policy list',
    summary: "List the policy's rows, in order",
    async run({ call }) {
      const json = (await call('policy.get', {})).rows.map(({ encoded }) => encoded);
      const text = table(json.map((row, index) => [index + 1, row]));
      return { text: text || 'The policy has no rows, which allows everything.', json };
    },
  },
  {
    name: 'policy import',
    usage: 'FILE',
    summary: 'Replace the rows with those of a policy file',
    flags: { refresh: { summary: 'Also refresh the bundles whose wires are no longer allowed' } },
    async run(shell) {
      const [name = ''] = shell.args;
      const { rows, warnings } = await parse(shell, await shell.readFile(name), name);
      return changed(await shell.call('policy.replace', { rows, refresh: shell.flags.refresh === true }), warnings);
    },
  },
  {
    name: 'policy export',
    usage: '[FILE]',
    summary: 'Write the rows as a policy file, or show that',
    async run({ call, args: [name], writeFile }) {
      const { text } = await call('policy.get', {});
      if (name === undefined) return { text: text.trimEnd(), json: { text } };
      await writeFile(name, text, true);
      return { text: `Wrote ${name}.`, json: { text } };
    },
  },
  {
    name: 'policy add',
    usage: 'ROW',
    summary: 'Insert a row, given in single quotes, before the others',
    flags: { at: { value: 'NUMBER', summary: 'Make it that row instead' } },
    async run(shell) {
      const { at = '1' } = shell.flags;
      const index = Math.max(0, wholeNumber(String(at), "a row's number") - 1);
      const added = await parse(shell, shell.args[0] ?? '', 'The row');
      return changed(await edit(shell, (rows) => rows.toSpliced(index, 0, ...added.rows)), added.warnings);
    },
  },
  {
    name: 'policy remove',
    usage: 'ROW',
    summary: 'Remove the row of that name or number',
    async run(shell) {
      const [word] = shell.args;
      const policy = await edit(shell, (rows) => {
        const row = rows.find(({ name }) => name === word) ?? rows[Number(word) - 1];
        if (!row) throw callError('NOT_FOUND', `There is no row "${word}".`, '"policy list" lists them.');
        return rows.filter((other) => other !== row);
      });
      return changed(policy, policy.rows.length === 0 ? ['An empty table restricts nothing.'] : []);
    },
  },
  {
    name: 'policy reset',
    summary: 'Go back to the default policy',
    run: async ({ call }) => changed(await call('policy.reset', {})),
  },
  {
    name: 'policy check',
    usage: 'NAME TYPE [TARGET] [ACTIONS]',
    summary: 'Say whether a bundle has a permission, such as: File /etc/hosts read',
    async run(shell) {
      const [name, ...words] = shell.args;
      const { id } = await pickOne(shell, name);
      const json = await shell.call('policy.check', { bundleId: id, permission: permissionOf(words) });
      const answer = { allowed: 'Allowed. ', denied: 'Denied. ', depends: '' }[json.answer];
      return { text: answer + json.ruling.reason, json };
    },
  },
  {
    name: 'denials',
    summary: 'List what bundles were denied since the runtime started',
    flags: { clear: { summary: 'Then forget them' } },
    async run({ call, flags }) {
      const { denials } = await call('denials.list', {});
      if (flags.clear) await call('denials.dismiss', { ids: denials.map(({ id }) => id) });
      return { text: denials.map(denialText).join('\n') || 'Nothing was denied.', json: denials };
    },
  },
  {
    name: 'grant',
    usage: 'DENIAL|NAME [TYPE] [TARGET] [ACTIONS]',
    summary: 'Allow what a denial refused, by its number, or give a bundle a permission',
    flags: { restart: { short: 'r', summary: 'Then start the bundle anew' } },
    async run(shell) {
      const [first = '', ...words] = shell.args;
      const restart = shell.flags.restart === true;
      const bundle = words.length > 0 ? await pickOne(shell, first) : undefined;
      const outcome = bundle
        ? await shell.call('policy.grant', { bundleId: bundle.id, permissions: [permissionOf(words)], restart })
        : await shell.call('denials.grant', { id: wholeNumber(first, "a denial's number"), restart });
      const text = bundle ? `Granted to ${titleOf(bundle)}.` : 'Granted.';
      raise([outcome], text);
      return { ...changed(outcome.policy), text };
    },
  },
  {
    name: 'trust list',
    summary: 'List the trusted certificates',
    run: async ({ call }) => certificates(await call('trust.list', {})),
  },
  {
    name: 'trust add',
    usage: 'FILE',
    summary: 'Trust the certificates in a PEM, DER or PKCS #7 file',
    run: async (shell) =>
      certificates(await shell.call('trust.add', { source: await shell.readFile(shell.args[0] ?? '') })),
  },
  {
    name: 'trust remove',
    usage: 'FINGERPRINT',
    summary: 'Cease to trust the certificate whose fingerprint starts so',
    async run({ call, args: [word = ''] }) {
      const start = word.replaceAll(':', '').toLowerCase();
      const [found, other] = (await call('trust.list', {})).filter(({ sha256 }) => start && sha256.startsWith(start));
      if (!found || other)
        throw misuse(`"${word}" fits ${found ? 'several' : 'no'} trusted certificates.`, '"trust list" lists them.');
      await call('trust.remove', { sha256: found.sha256 });
      return { text: `${found.subject} is no longer trusted.`, json: found };
    },
  },
]);
