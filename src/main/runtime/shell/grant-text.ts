import type { Credentials, GrantReport, PermissionView } from '../../../contract/policy';
import { readableName } from '../../../contract/signer-name';
import type { Succession } from '../../../contract/staging';
import { plural, table } from './text';

const permissionLine = ({ text, risk, encoded, caveat }: PermissionView): string =>
  caveat ? `  ${encoded}` : `  ${text} (${risk} risk)`;

/** `to` is the bundle, and `verb` such as "Would grant". */
export function grantLines(to: string, { permissions, warnings }: GrantReport, verb = 'Granted'): string[] {
  const nothing = warnings.length > 0 ? `Nothing is granted to ${to}.` : `No grant is needed for ${to}.`;
  return [
    permissions.length > 0 ? `${verb} to ${to}:` : nothing,
    ...permissions.map(permissionLine),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
}

export function signerLines(signers: Credentials['signers']): string[] {
  return signers.map(({ trusted, chain, signedAt }) => {
    const when = signedAt === undefined ? '' : ` on ${new Date(signedAt).toISOString().slice(0, 10)}`;
    return `Signed${when} by ${chain.map(({ subject }) => readableName(subject)).join('; ')} (${trusted ? 'trusted' : 'not trusted'})`;
  });
}

/** `verb` is such as "would inherit". */
export function successionLines({ losesTrust, warnings, inherited }: Succession, verb: string): string[] {
  return [
    ...(losesTrust ? ['Warning: This update loses a trusted signer.'] : []),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...(inherited.length > 0 ? [`The new version ${verb} what was granted to the bundle:`] : []),
    ...inherited.map(permissionLine),
  ];
}

export function credentialsText(
  { signers, permissions, warnings }: Credentials,
  unsigned = 'It is not signed.',
): string {
  const signatures = signerLines(signers);
  const asked = permissions?.map(({ granted, risk, text }) => [
    granted ? 'granted' : risk === 'none' ? 'no effect' : 'not granted',
    risk === 'none' ? '' : `${risk} risk`,
    text,
  ]);
  return [
    ...(signatures.length > 0 ? signatures : [unsigned]),
    asked
      ? `It asks for ${plural(asked.length, 'permission')}.`
      : 'It has no permissions.perm, so the policy alone decides.',
    ...(asked?.length ? [table(asked, '  ')] : []),
    ...warnings.map(({ line, message }) => `Warning: Line ${line}: ${message}`),
  ].join('\n');
}
