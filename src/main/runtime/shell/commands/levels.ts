import { defineCommands, misuse, wholeNumber } from '../command';
import { pickBundles, raise, titleOf } from '../names';

const level = (text: string | boolean | undefined): number | undefined =>
  typeof text === 'string' ? wholeNumber(text, 'a start level') : undefined;

export const commands = defineCommands([
  {
    name: 'frameworklevel',
    usage: '[LEVEL]',
    summary: "Show or set the framework's start level, which it also boots to",
    async run({ call, args }) {
      if (args.length > 0) await call('startLevel.set', { active: level(args[0]) });
      const json = await call('startLevel.get', {});
      return { text: `The framework is at level ${json.active}.`, json };
    },
  },
  {
    name: 'bundlelevel',
    usage: '[NAME...]',
    summary: "Show or set bundles' start levels",
    flags: {
      setlevel: { short: 's', value: 'LEVEL', summary: 'Move the named bundles to LEVEL' },
      setinitial: { short: 'i', value: 'LEVEL', summary: 'Give LEVEL to bundles that are installed from now on' },
    },
    async run(shell) {
      const [target, initial] = [level(shell.flags.setlevel), level(shell.flags.setinitial)];
      const ids = (await pickBundles(shell, shell.args)).map(({ id }) => id);
      if (target !== undefined && ids.length === 0)
        throw misuse('bundlelevel: NAME is missing.', 'Name the bundles to move.');
      if (initial !== undefined) await shell.call('startLevel.set', { initial });
      if (target !== undefined) raise(await shell.call('bundles.setStartLevel', { ids, level: target }));
      const levels = await shell.call('startLevel.get', {});
      if (ids.length === 0) return { text: `New bundles get level ${levels.initial}.`, json: levels };
      const rows = await pickBundles(shell, ids.map(String));
      return { text: rows.map((row) => `${titleOf(row)} is at level ${row.startLevel}.`).join('\n'), json: rows };
    },
  },
]);
