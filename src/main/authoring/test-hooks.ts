// Loaded into the processes of `mortise test`: `mortise` is this installation, and TypeScript reads as in a build.
import { existsSync, readFileSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import { decodeText } from '../kernel/text';
import { findHome } from '../runtime/supervisor/home';

const home = pathToFileURL(join(findHome(), 'package.json')).href;

registerHooks({
  resolve(specifier, context, next) {
    if (/^mortise(\/|$)/.test(specifier)) return next(specifier, { ...context, parentURL: home });
    const { parentURL } = context;
    if (!specifier.startsWith('.') || !parentURL?.endsWith('.ts')) return next(specifier, context);
    const sources = [specifier.replace(/(\.js)?$/, '.ts'), `${specifier}/index.ts`];
    return next(sources.find((source) => existsSync(new URL(source, parentURL))) ?? specifier, context);
  },
  load(url, context, next) {
    if (!/^file:.*\.m?ts$/.test(url)) return next(url, context);
    const sourcefile = fileURLToPath(url);
    const options = { loader: 'ts', format: 'esm', target: 'es2023', sourcemap: 'inline', sourcefile } as const;
    return {
      format: 'module',
      source: transformSync(decodeText(readFileSync(sourcefile)), options).code,
      shortCircuit: true,
    };
  },
});
