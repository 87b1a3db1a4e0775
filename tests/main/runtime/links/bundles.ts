import { bundleJar } from '../../../support/framework';

const withCode = (name: string, source: string) =>
  bundleJar(name, { 'Bundle-Activator': 'activator.js' }, { 'activator.js': source });

export const EXPORTER = withCode(
  'acme.boiler',
  `class Boiler {
     #degrees = 71;
     read(unit) { return { degrees: this.#degrees, unit, at: new Date(0), raw: new Uint8Array([7]) }; }
     hang() { console.log('hanging'); return new Promise(() => {}); }
   }
   export const start = (context) =>
     void context.registerService('acme.Boiler', new Boiler(), { 'service.exported.interfaces': '*' });`,
);

/** Logs the proxy's coming and going, and calls the method that an event of the topic `call` names. */
export const IMPORTER = withCode(
  'acme.panel',
  `import { EventHandler, ServiceTracker } from 'mortise';
   export function start(context) {
     const tracker = new ServiceTracker(context, 'acme.Boiler').open();
     const handleEvent = (event) => void tracker.getService()[event.getProperty('method')]('C').then(
       ({ degrees, unit, at, raw }) => console.log('got ' + [degrees, unit, at.getTime(), raw[0]].join(' ')),
       (error) => console.log(error.name + ': ' + error.message),
     );
     context.registerService(EventHandler, { handleEvent }, { 'event.topics': 'call' });
   }`,
);
