// Mends `npm install --global GIT_URL`. npm prepares its temporary clone with an inner `npm install`, which inherits
// --global and so replaces the package's folder with a link to that clone. The outer one then unpacks into the clone,
// and deletes it. This runs within the inner one, and puts a folder back.
//
// package.json bundles one dependency for the same reason: npm then unpacks Mortise before its other dependencies,
// and not beside them, so the folder that the inner install throws away is still empty.
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { _PACOTE_NO_PREPARE_: preparingClone, npm_config_global_prefix: prefix, npm_package_name: name } = process.env;

if (preparingClone && prefix && name) {
  const folder = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (existsSync(folder) && realpathSync(folder) === realpathSync('.')) {
    unlinkSync(folder);
    mkdirSync(folder);
  }
}
