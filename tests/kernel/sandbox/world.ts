import { readArtifact } from '../../../src/main/kernel/content';
import { buildRevision } from '../../../src/main/kernel/module/build-revision';
import { matches } from '../../../src/main/kernel/module/matching';
import { createSandbox } from '../../../src/main/kernel/sandbox';
import { type Files, jar } from '../../support/archives';

export async function world() {
  const sandbox = createSandbox();
  const spaces = [];
  const logs = [];
  const errors = [];
  async function install(bytes) {
    const { headers, form, content } = await readArtifact({ name: 'x', bytes });
    const revision = buildRevision(spaces.length + 1, headers);
    const space = {
      revision,
      roots: () => [{ revision, form, content }],
      findPackage(name) {
        const wanted = revision.requirements.find((r) => r.name === name);
        return (wanted ? spaces : [space])
          .flatMap((space) =>
            space.revision.capabilities
              .filter((c) =>
                wanted ? matches(wanted, c) : c.namespace === 'osgi.wiring.package' && c.names[0] === name,
              )
              .map((capability) => ({ space, capability })),
          )
          .slice(0, 1);
      },
      noteUse() {},
      own: () => () => {},
      runCallback(callback) {
        try {
          callback();
        } catch (e) {
          errors.push(e);
        }
      },
      log: (level, message) => logs.push({ level, message }),
    };
    spaces.push(space);
    return { loadModule: (specifier) => sandbox.loadModule(space, specifier) };
  }
  let count = 0;
  const load = async (files: Files, headers = {}) =>
    (
      await install(jar({ 'Bundle-SymbolicName': 'app', 'Bundle-Version': `1.0.${count++}`, ...headers }, files))
    ).loadModule('./index');
  return { install, load, logs, errors };
}
