import { DeploymentException } from '../../../api';
import type { Output } from '../../../contract';
import type { deploymentProcedures } from '../../../contract/deployments';
import { callError, failureOf } from '../../../contract/transport/failures';
import { codeName } from '../../services/deployment/failures';
import { DeploymentStore } from '../../store/deployment-store';
import { SqliteOwners } from '../../store/owner-store';
import type { Handlers, RuntimeContext } from '../context';
import { Deployer, type Outcome } from '../deployment/deployer';
import { exportable, exportPackage } from '../deployment/export';
import { builtInFormats, type Call } from '../deployment/formats';
import { bundlesOf, locationOf } from '../deployment/manifest';
import { describeParcel, planInstall, planUninstall } from '../deployment/plan';
import { isCarried, type Parcel } from '../deployment/read-package';
import { packageRow } from '../deployment/rows';
import { registerServices } from '../deployment/services';
import type { Site } from '../deployment/site';
import { readExamples, readSource } from '../deployment/sources';
import type { PackageVersion } from '../deployment/version';
import { didYouMean } from '../shell/text';
import { checkLocation, MAX_STAGED_BYTES } from '../staging/stage';
import type { Caller, Runtime } from '../thread';

const ITSELF: Caller = { transport: 'local', connection: 'deployment' };

/** A DeploymentException crosses a transport under its code's name. */
function named<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => {
    if (!(error instanceof DeploymentException)) throw error;
    throw callError(codeName(error), `${error.message} (code ${error.code})`, error.remedy);
  });
}

async function answer(deployment: Promise<Outcome>): Promise<Output<'deployments.install'>> {
  const { entry } = await named(deployment);
  return { record: entry, failure: entry?.failure };
}

/** Packages that have been read, and wait in memory for the operator's decision. */
function createStage({ onDisconnect }: RuntimeContext) {
  const staged = new Map<number, { parcel: Parcel; size: number; connection: string }>();
  let nextId = 1;
  onDisconnect(({ connection }) => staged.forEach((one, id) => one.connection === connection && staged.delete(id)));
  return {
    discard: (id: number, { connection }: Caller): boolean =>
      staged.get(id)?.connection === connection && staged.delete(id),
    add(parcel: Parcel, { connection }: Caller): number {
      const size = [...parcel.content.values()].reduce((sum, { length }) => sum + length, 0);
      if ([...staged.values()].reduce((sum, one) => sum + one.size, size) > MAX_STAGED_BYTES)
        throw callError(
          'TOO_LARGE',
          'More than 1 GB of packages would be waiting.',
          'Deploy or cancel the others first.',
        );
      staged.set(nextId, { parcel, size, connection });
      return nextId++;
    },
    get(id: number, { connection }: Caller): Parcel {
      const one = staged.get(id);
      if (one?.connection !== connection)
        throw callError('NOT_FOUND', 'That package is no longer staged.', 'Add it again.');
      return one.parcel;
    },
  };
}

export function deploymentHandlers(
  context: RuntimeContext,
  run: Runtime['call'],
): Handlers<typeof deploymentProcedures> {
  const { database, services, emit, access } = context;
  const call = ((name, input) => run(name, input, ITSELF)) as Call;
  const store = new DeploymentStore(database);
  const site: Site = { ...context, store, owners: new SqliteOwners(database), formats: builtInFormats(services, call) };
  const deployer: Deployer = new Deployer(site, {
    progressed: (job) => emit('deployments.progress', job),
    changed(name, ended) {
      const version = deployer.installed.get(name);
      emit('deployments.changed', { name, row: version && packageRow(site, version), ended });
    },
  });
  registerServices(deployer);
  const stage = createStage(context);

  function checkLocations(parcel: Parcel, caller: Caller): void {
    for (const { bundle } of bundlesOf(parcel).filter((section) => isCarried(section)))
      checkLocation(context, caller, locationOf(bundle.symbolicName));
  }

  function installed(name: string): PackageVersion {
    const version = deployer.installed.get(name);
    if (version) return version;
    const hint = didYouMean(name, [...deployer.installed.keys()]);
    throw callError('NOT_FOUND', `There is no deployment package "${name}".`, `${hint}"dp list" lists them.`);
  }

  return {
    'deployments.list': () => ({
      packages: [...deployer.installed.keys()].sort().map((name) => packageRow(site, installed(name))),
      jobs: [...deployer.jobs].map(({ row }) => row),
    }),
    'deployments.history': ({ name }) => store.history(name),
    async 'deployments.stage'(source, caller) {
      if (source.kind === 'url') access.requireAdmin(caller, 'deploying from a path or URL, not an upload');
      if (source.kind === 'previous') installed(source.name);
      const parcel = await named(readSource(site, source));
      return { id: stage.add(parcel, caller), name: parcel.name, version: parcel.version };
    },
    'deployments.discard'({ id }, caller) {
      stage.discard(id, caller);
      return {};
    },
    async 'deployments.plan'({ id, region }, caller) {
      const parcel = stage.get(id, caller);
      const plan = await planInstall(deployer, parcel, region);
      try {
        checkLocations(parcel, caller);
      } catch (error) {
        plan.problems.push({ ...failureOf(error), number: DeploymentException.CODE_OTHER_ERROR });
      }
      return plan;
    },
    'deployments.planUninstall': ({ name }) => planUninstall(site, installed(name)),
    'deployments.install'({ id, region }, caller) {
      const parcel = stage.get(id, caller);
      stage.discard(id, caller);
      checkLocations(parcel, caller);
      const beforeFetch = (): void => access.requireAdmin(caller, 'reading from a path or URL');
      return answer(deployer.install(parcel, { region, beforeFetch }));
    },
    'deployments.uninstall': ({ name, forced = false }) => answer(deployer.uninstall(installed(name), forced)),
    'deployments.cancel'({ job }) {
      const found = [...deployer.jobs].find(({ row }) => (job === undefined ? row.state !== 'queued' : row.id === job));
      return { cancelled: found?.cancel() ?? false };
    },
    'deployments.exportable': ({ bundleIds }) => exportable(site, call, bundleIds),
    'deployments.export': (input) => named(exportPackage(site, call, input)),
    async 'deployments.examples'() {
      const examples = await named(readExamples(site));
      return Promise.all(
        examples.map(async ({ url, parcel }) => ({ ...(await describeParcel(deployer, parcel)).identity, url })),
      );
    },
  };
}
