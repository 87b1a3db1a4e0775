import type { Credentials, GrantReport } from '../../../contract/policy';
import { readableName } from '../../../contract/signer-name';
import { plural, table } from './text';

/** `to` is the bundle, and `verb` such as "Would grant". */
export function grantLines(to: string, { permissions, warnings }: GrantReport, verb = 'Granted'): string[] {
  const nothing = warnings.length > 0 ? `Nothing is granted to ${to}.` : `No grant is needed for ${to}.`;
  return [
    permissions.length > 0 ? `${verb} to ${to}:` : nothing,
    ...permissions.map(({ text, risk, encoded, caveat }) => (caveat ? `  ${encoded}` : `  ${text} (${risk} risk)`)),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
}

export function credentialsText({ signers, permissions, warnings }: Credentials): string {
  const signatures = signers.map(({ trusted, chain, signedAt }) => {
    const when = signedAt === undefined ? '' : ` on ${new Date(signedAt).toISOString().slice(0, 10)}`;
    return `Signed${when} by ${chain.map(({ subject }) => readableName(subject)).join('; ')} (${trusted ? 'trusted' : 'not trusted'})`;
  });
  const asked = permissions?.map(({ granted, risk, text }) => [
    granted ? 'granted' : risk === 'none' ? 'no effect' : 'not granted',
    risk === 'none' ? '' : `${risk} risk`,
    text,
  ]);
  return [
    ...(signatures.length > 0 ? signatures : ['It is not signed.']),
    asked
      ? `It asks for ${plural(asked.length, 'permission')}.`
      : 'It has no permissions.perm, so the policy alone decides.',
    ...(asked?.length ? [table(asked, '  ')] : []),
    ...warnings.map(({ line, message }) => `Warning: Line ${line}: ${message}`),
  ].join('\n');
}
