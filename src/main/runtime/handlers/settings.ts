import { realpathSync, statSync } from 'node:fs';
import { basename, isAbsolute, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Input } from '../../../contract';
import type { settingsProcedures, SettingsView } from '../../../contract/settings';
import { callError } from '../../../contract/transport/failures';
import { readArtifact, readHeaders } from '../../kernel/content';
import { HeaderMap } from '../../kernel/module/headers';
import { labelOf } from '../../kernel/module/revision';
import { DEFAULT_JAVA_PROFILE, describesJava, JAVA_PROFILES } from '../../kernel/module/system-bundle';
import type { Handlers, RuntimeContext } from '../context';
import { logAs } from '../logging';
import { type StoredSettings, writeSettings } from '../settings/file';
import { DEFAULT_MEMORY_MB } from '../supervisor/defaults';
import { checkLaunch, loadLaunch, standInRevision } from '../settings/launch';
import type { Runtime } from '../thread';
import { WatchedFolder } from '../watched-folder/watched-folder';

type Change = Input<'settings.change'>;

const READ_AT_BOOT = ['javaProfile', 'memoryMb', 'properties', 'standIn'] as const;

async function readStandIn(given: NonNullable<Change['standIn']>): Promise<StoredSettings['standIn']> {
  const { headers } = await ('path' in given ? readHeaders(given.path) : readArtifact(given));
  const file = 'path' in given ? basename(given.path) : given.name;
  const { capabilities } = standInRevision(headers, {});
  if (capabilities.some(({ names }) => names[0] === 'org.osgi.framework'))
    return { file, headers: [...headers].map(([name, value]) => [name, value]) };
  throw callError(
    'BAD_REQUEST',
    `${file} is not an OSGi framework: it does not export org.osgi.framework.`,
    "Give a framework's JAR, or the manifest of its system bundle.",
  );
}

function checkWatchable(folder: string, storage: string): void {
  if (!isAbsolute(folder) || !statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw callError('BAD_REQUEST', `There is no folder ${folder}.`, "Give its whole path on the runtime's machine.");
  if ((realpathSync(folder) + sep).startsWith(realpathSync(storage) + sep))
    throw callError('BAD_REQUEST', `${folder} is part of the runtime's storage.`, 'Watch a folder outside it.');
}

export function settingsHandlers(context: RuntimeContext, call: Runtime['call']): Handlers<typeof settingsProcedures> {
  const { options, kernel, log, emit } = context;
  const booted = loadLaunch(options.storage);
  const watcher = new WatchedFolder(context, call);
  context.onBoot('after', async () => watcher.watch(booted.settings.watchedFolder));
  if (booted.failure)
    logAs(log, kernel.system, 'ERROR', 'Settings', `The settings are ignored. ${booted.failure.message}`);

  function view(): SettingsView {
    const { settings: saved, failure } = loadLaunch(options.storage);
    const { standIn, ...settings } = saved;
    const headers = new HeaderMap(standIn?.headers ?? []);
    return {
      settings,
      standIn: standIn && {
        file: standIn.file,
        label: labelOf(standInRevision(headers, {})),
        describesJava: describesJava(headers),
      },
      javaProfiles: Object.keys(JAVA_PROFILES),
      defaults: { javaProfile: DEFAULT_JAVA_PROFILE, memoryMb: DEFAULT_MEMORY_MB },
      memoryFlagMb: options.memoryFlagMb,
      awaitingRestart: READ_AT_BOOT.filter((key) => !isDeepStrictEqual(saved[key], booted.settings[key])),
      failure,
    };
  }

  return {
    'settings.get': view,
    async 'settings.change'(change) {
      const standIn = change.standIn && (await readStandIn(change.standIn));
      const before = loadLaunch(options.storage).settings;
      const given = Object.entries({ ...change, standIn }).filter(([, value]) => value !== undefined);
      const merged = Object.entries({ ...before, ...Object.fromEntries(given) });
      const settings = Object.fromEntries(merged.filter(([, value]) => value !== null)) as StoredSettings;
      const { watchedFolder } = settings;
      checkLaunch(settings);
      if (watchedFolder && watchedFolder !== before.watchedFolder) checkWatchable(watchedFolder, options.storage);
      writeSettings(options.storage, settings);
      watcher.watch(watchedFolder);
      emit('settings.changed', {});
      return view();
    },
    'watchedFolder.get': () => watcher.view(),
  };
}
