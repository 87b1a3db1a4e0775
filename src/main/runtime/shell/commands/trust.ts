import type { Output } from '../../../../contract';
import type { CertificateRow } from '../../../../contract/policy';
import { readableName } from '../../../../contract/signer-name';
import { defineCommands, misuse } from '../command';
import { titleOf } from '../names';
import { table } from '../text';

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

function validityOf({ notBefore, notAfter }: CertificateRow): string {
  const now = Date.now();
  const state = now > notAfter ? ' (expired)' : now < notBefore ? ' (not valid yet)' : '';
  return `${dayOf(notBefore)} to ${dayOf(notAfter)}${state}`;
}

function previewText({ certificates, bundles }: Output<'trust.preview'>, done: boolean): string {
  const [verb, gains] = done ? ['Trusted', 'These bundles now have'] : ['Would trust', 'These bundles would have'];
  const lines = certificates.flatMap((one) => [
    `${one.trusted ? 'Trusted already' : verb}: ${readableName(one.subject)}`,
    table(
      [
        ['Issued by', one.issuer === one.subject ? 'itself' : readableName(one.issuer)],
        ['Valid', validityOf(one)],
        ['Vouches for', one.authority ? 'every certificate that it issues' : 'its own signatures'],
        ['SHA-256', one.sha256],
      ],
      '  ',
    ),
  ]);
  const effect = bundles.length > 0 ? `${gains} a trusted signer:` : 'No installed bundle gains a trusted signer.';
  return [
    ...lines,
    effect,
    ...bundles.map((bundle) => `  ${titleOf(bundle)}, signed by ${readableName(bundle.signer)}`),
  ].join('\n');
}

export const commands = defineCommands([
  {
    name: 'trust list',
    summary: 'List the trusted certificates',
    async run({ call }) {
      const json = await call('trust.list', {});
      const lines = json.map(({ sha256, notAfter, subject }) => [
        sha256.slice(0, 16),
        dayOf(notAfter),
        readableName(subject),
      ]);
      const text = table([['Fingerprint', 'Expires', 'Subject'], ...lines]);
      return { text: json.length > 0 ? text : 'No certificate is trusted.', json };
    },
  },
  {
    name: 'trust add',
    usage: 'FILE',
    summary: 'Trust the certificates in a PEM, DER or PKCS #7 file',
    flags: { 'dry-run': { short: 'n', summary: 'Only show them, and the bundles that would become trusted' } },
    async run({ call, readFile, args: [name = ''], flags }) {
      const source = await readFile(name);
      const preview = await call('trust.preview', { source });
      if (flags['dry-run']) return { text: previewText(preview, false), json: preview };
      return { json: await call('trust.add', { source }), text: previewText(preview, true) };
    },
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
      const dependents = await call('trust.dependents', { sha256: found.sha256 });
      await call('trust.remove', { sha256: found.sha256 });
      const losers = (await call('bundles.list', {})).filter(({ id }) =>
        dependents.some((one) => one.relies && one.id === id),
      );
      const lines = losers.map((bundle) => `${titleOf(bundle)} has lost a trusted signer.`);
      return { text: [`${readableName(found.subject)} is no longer trusted.`, ...lines].join('\n'), json: found };
    },
  },
]);
