import { defineConfig } from 'vite';

/** Builds the library, the CLI, the runtime's process and thread, and what bundles' authors run. */
export default defineConfig({
  publicDir: false,
  // These load faster bundled, and are devDependencies. The rest are native, must reach SES untouched, or are seldom loaded.
  ssr: {
    noExternal: ['@msgpack/msgpack', 'commander', 'fastest-levenshtein', 'fflate', 'resolve.exports', 'semver', 'zod'],
  },
  build: {
    ssr: true,
    target: 'node20.19',
    outDir: 'out/node',
    minify: false,
    license: { fileName: 'LICENSES.md' },
    rolldownOptions: {
      input: {
        index: 'src/index.ts',
        cli: 'src/main/cli/main.ts',
        keeper: 'src/main/runtime/keeper.ts',
        worker: 'src/main/runtime/worker.ts',
        testing: 'src/main/authoring/testing.ts',
        'test-hooks': 'src/main/authoring/test-hooks.ts',
        'sandbox-probe': 'src/main/authoring/sandbox-probe.ts',
        // For scripts/build-examples.js.
        'pack-bundle': 'src/main/authoring/pack.ts',
        'pack-package': 'src/main/authoring/deployment-package.ts',
      },
      output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js', keepNames: true },
      checks: { pluginTimings: false },
    },
  },
});
