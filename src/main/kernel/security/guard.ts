import { PropertyPermission } from '../../../api';
import type { Kernel } from '../kernel';
import { dataFile } from '../lifecycle/data-area';
import type { Generation } from '../lifecycle/record';
import type { Guard } from '../sandbox/code-loader';
import { noteExported } from './crossing';
import { FilePolicy } from './file-policy';
import { fetchAs } from './network-policy';

/** The powers of one wiring's code. Each asks for the owner as well as for the call chain. */
export function guardOf(kernel: Kernel, owner: Generation): Guard {
  const { security, calls, table } = kernel;
  const { code } = security;
  return {
    open() {
      security.exporters.forgetLibraries(owner);
      return code.open(owner);
    },
    admit: (revision) => void (revision === owner.revision || code.admit(owner, table.generationOf(revision))),
    uses(revision) {
      security.exporters.noteLibrary(owner, table.generationOf(revision));
      security.carried.noteImporter(owner);
    },
    exports: security.exporters.of(owner),
    share(prototypes, importer) {
      for (const prototype of prototypes) noteExported(prototype, owner, table.generationOf(importer));
    },
    check: (permission) => security.check(permission, owner),
    privileged: (action) => calls.privileged(owner, action),
    putOff(callback) {
      const chain = security.carried.now();
      return () => calls.within(chain, () => calls.callBack(owner, callback));
    },
    files: () => new FilePolicy(kernel, security.isOpen ? [] : security.captureChain(owner)),
    dataFolder: () => dataFile(kernel, owner.record) ?? '',
    fetch: (url, request) => fetchAs(kernel, security.captureChain(owner), url, request),
    variable(name) {
      if (name === '' || !Object.hasOwn(process.env, name)) return undefined;
      const permission = new PropertyPermission(name, 'read');
      if (security.allows(permission, owner)) return process.env[name];
      return void security.noteDenial(security.captureChain(owner), permission);
    },
    variables() {
      const chain = security.captureChain(owner);
      return Object.keys(process.env).filter(
        (name) => name && security.allowsAll(chain, new PropertyPermission(name, 'read')),
      );
    },
  };
}
