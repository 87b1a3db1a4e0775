import { z } from 'zod';
import { bytes, command, failure, id, none, query, topic } from './declare';

export const runtimeSettings = z.strictObject({
  /** The Java release whose packages the system bundle exports. */
  javaProfile: z.string().optional(),
  /** Below this, a runtime could not boot. */
  memoryMb: z.number().int().min(128).max(1_048_576).optional(),
  properties: z.record(z.string().min(1).max(256), z.string().max(1_000_000)),
  /** An absolute path on the runtime's machine. */
  watchedFolder: z.string().min(1).optional(),
});

const settingsView = z.object({
  settings: runtimeSettings,
  /** The Java framework that the system bundle stands in for. */
  standIn: z.object({ file: z.string(), label: z.string(), describesJava: z.boolean() }).optional(),
  javaProfiles: z.array(z.string()),
  defaults: z.object({ javaProfile: z.string(), memoryMb: id }),
  /** Set while `--memory` overrides the setting. */
  memoryFlagMb: id.optional(),
  /** The settings that are saved, and take effect at the next restart. */
  awaitingRestart: z.array(z.enum(['javaProfile', 'memoryMb', 'properties', 'standIn'])),
  /** Why the settings file is ignored. */
  failure: failure.optional(),
});
export type SettingsView = z.infer<typeof settingsView>;

const watchedFolder = z.object({
  state: z.enum(['off', 'watching', 'paused', 'unavailable']),
  /** Why it is paused or unavailable. */
  reason: z.string().optional(),
  files: z.array(
    z.object({
      name: z.string(),
      kind: z.enum(['bundle', 'configuration', 'deployment']),
      state: z.enum(['waiting', 'applied', 'failed']),
      bundleId: id.optional(),
      failure: failure.optional(),
    }),
  ),
});
export type WatchedFolderView = z.infer<typeof watchedFolder>;

export const settingsProcedures = {
  'settings.get': query(none, settingsView, 'admin'),
  /** All or nothing. What is left out stays as it is, and `null` returns a setting to its default. */
  'settings.change': command(
    z.strictObject({
      javaProfile: runtimeSettings.shape.javaProfile.nullable(),
      memoryMb: runtimeSettings.shape.memoryMb.nullable(),
      properties: runtimeSettings.shape.properties.optional(),
      watchedFolder: runtimeSettings.shape.watchedFolder.nullable(),
      /** A Java framework's JAR, or the manifest of its system bundle. */
      standIn: z.union([z.object({ name: z.string(), bytes }), z.object({ path: z.string() })]).nullish(),
    }),
    settingsView,
    'admin',
  ),
  'watchedFolder.get': query(none, watchedFolder),
};

export const settingsTopics = {
  'settings.changed': topic(none),
  'watchedFolder.changed': topic(watchedFolder),
};
