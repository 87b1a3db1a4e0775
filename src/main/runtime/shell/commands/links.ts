import { defineCommands } from '../command';
import { listing } from '../text';

export const commands = defineCommands([
  {
    name: 'link list',
    summary: 'List the links to other runtimes, and why any is down',
    async run({ call }) {
      const { links } = await call('endpoints.list', {});
      const rows = links.map(({ name, kind, state, address = '', reason = '' }) => [
        name,
        kind,
        state,
        address,
        reason,
      ]);
      const text = listing(
        ['Name', 'Kind', 'State', 'Address', 'Reason'],
        rows,
        'No links. "link invite NAME" starts one.',
      );
      return { text, json: links };
    },
  },
  {
    name: 'link invite',
    usage: 'NAME',
    summary: 'Print, once, the URL with which another runtime may link to this one',
    async run({ args: [name = ''], call }) {
      const json = await call('links.invite', { name });
      return { text: `${json.invitation}\nGive it to "link add NAME URL" on ${name}. It is not shown again.`, json };
    },
  },
  {
    name: 'link add',
    usage: 'NAME URL',
    summary: "Link to the runtime that printed the URL, or replace that link's URL",
    async run({ args: [name = '', invitation = ''], call }) {
      const json = await call('links.add', { name, invitation });
      const outcome = json.since === undefined ? `is stored, and will be tried again.` : 'is connected.';
      return { text: `The link ${name} ${outcome} ${json.reason ?? ''}`.trim(), json };
    },
  },
  {
    name: 'link remove',
    usage: 'NAME',
    summary: 'End a link that was added here, and forget its credential',
    run: async ({ args: [name = ''], call }) => ({
      json: await call('links.remove', { name }),
      text: `Removed ${name}.`,
    }),
  },
  {
    name: 'link revoke',
    usage: 'NAME',
    summary: 'End a link that was invited from here, and void its URL',
    run: async ({ args: [name = ''], call }) => ({
      json: await call('links.revoke', { name }),
      text: `Revoked ${name}.`,
    }),
  },
]);
