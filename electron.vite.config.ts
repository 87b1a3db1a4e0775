import react from '@vitejs/plugin-react';
import { defineConfig, type UserConfig } from 'electron-vite';

// CommonJS and these targets are what Electron 25 can load. A sandboxed preload cannot be a module anyway.
const commonJs = (input: Record<string, string>) => ({
  build: {
    target: 'node18.15',
    externalizeDeps: false,
    rolldownOptions: {
      input,
      external: ['ws', 'better-sqlite3', 'tar'],
      output: {
        format: 'cjs' as const,
        entryFileNames: '[name].cjs',
        chunkFileNames: '[name]-[hash].cjs',
        keepNames: true,
      },
      // The supervisor loads the fleet lazily for the CLI's sake.
      checks: { pluginTimings: false, ineffectiveDynamicImport: false },
    },
  },
});

const desktop: UserConfig = {
  main: commonJs({ index: 'src/main/desktop/main.ts', keeper: 'src/main/desktop/keeper.ts' }),
  preload: commonJs({ index: 'src/preload/index.ts' }),
};

const renderer: UserConfig = {
  renderer: {
    base: './',
    plugins: [react()],
    build: {
      target: 'chrome114',
      minify: true,
      license: { fileName: 'LICENSES.md' },
      // The content security policy allows no fonts or scripts in data URLs.
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 1500,
      rolldownOptions: { checks: { pluginTimings: false, moduleLevelDirective: false } },
    },
  },
};

const parts: Record<string, UserConfig> = { desktop, renderer };

/** scripts/ensure-ready.js names the part that changed. */
export default defineConfig(parts[process.env.MORTISE_PART ?? ''] ?? { ...desktop, ...renderer });
