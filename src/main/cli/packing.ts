import { renameSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { callError } from '../../contract/transport/failures';
import { syncTypes } from '../authoring/api-types';
import { isPackageFolder, packDeploymentPackage } from '../authoring/deployment-package';
import { findingText } from '../authoring/findings';
import { packBundle, type Packed } from '../authoring/pack';
import { plural, printable, table } from '../runtime/shell/text';

/** Each with a path that leads to its file from the current folder. */
export const warningLines = (folder: string, { warnings }: Packed): string[] =>
  warnings.map((warning) => printable(findingText(folder, warning, 'warning')));

async function build(folder: string): Promise<Packed> {
  const packed = await packBundle(folder);
  for (const line of warningLines(folder, packed)) console.error(line);
  return packed;
}

async function packPackage(folder: string, fixFrom: string | undefined): Promise<void> {
  const { path, warnings } = await packDeploymentPackage(folder, {
    fixFrom,
    packBundle: async (inner) => (await build(inner)).bytes,
  });
  for (const warning of warnings) console.error(`warning: ${printable(warning)}`);
  console.log(`Packed ${relative('.', path)}`);
}

export async function pack(folder: string, fixFrom: string | undefined): Promise<void> {
  if (isPackageFolder(folder)) return packPackage(folder, fixFrom);
  if (fixFrom !== undefined)
    throw callError('BAD_REQUEST', `${folder} is not the folder of a deployment package.`, 'Leave --fix-from out.');
  syncTypes(folder);
  const { symbolicName, version, fileName, bytes, imports, exports, inside, warnings } = await build(folder);
  const path = join(folder, fileName);
  // Whoever watches the folder never sees half a JAR.
  const draft = join(folder, `.${fileName}.${process.pid}.part`);
  writeFileSync(draft, bytes);
  renameSync(draft, path);
  const facts = [
    `${symbolicName} ${version}`,
    `${Math.ceil(bytes.length / 1000)} kB`,
    warnings.length > 0 ? plural(warnings.length, 'warning') : [],
  ];
  const rows = Object.entries({ imports, exports, holds: inside }).flatMap(([label, items]) =>
    items.map((item) => [label, item]),
  );
  console.log(printable(`Packed ${path} (${facts.flat().join(', ')})\n${table(rows, '  ')}`.trimEnd()));
}
