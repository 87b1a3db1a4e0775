import http from 'node:http';
import { defineConfig, type Plugin } from 'vite';

/** Importing `node:http` reads each of its exports, and `WebSocket` loads Node's HTTP client: a tenth of a server's start. */
function leanHttp(): Plugin {
  const id = '\0lean-http';
  const names = Object.keys(http).filter((name) => !Object.getOwnPropertyDescriptor(http, name)?.get);
  return {
    name: 'lean-http',
    enforce: 'pre',
    resolveId: { filter: { id: /^node:http$/ }, handler: () => id },
    load: {
      filter: { id: new RegExp(id) },
      handler: () => `export const { ${names.join()} } = process.getBuiltinModule('node:http');`,
    },
  };
}

/** Builds the library, the CLI, the runtime's process and thread, and what bundles' authors run. */
export default defineConfig({
  publicDir: false,
  plugins: [leanHttp()],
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
