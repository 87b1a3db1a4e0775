// Samples variables on a simulated clock, and prints the memory in use after each stretch.
// Arguments: the storage folder, how many variables, how many minutes, and in how many stretches.
import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';

const [storage, ...numbers] = process.argv.slice(2);
const [count, minutes, stretches] = numbers.map(Number);
const vite = await createServer({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  configFile: false,
  logLevel: 'silent',
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
});
const { openRig } = await vite.ssrLoadModule('/tests/main/services/monitor/rig.ts');

// It ends at the present, so that a real runtime can go on from there.
const rig = await openRig(storage, Date.now() - minutes * 60_000, { keep: false });
const values = Object.fromEntries(Array.from({ length: count }, (_, index) => [`v${index}`, 0]));
(await rig.join('simulation')).publish('bench', values);
await rig.call('monitor.configure', { retentionHours: 1 });
await rig.call('thresholds.save', {
  threshold: { name: 'High', variable: 'bench/v0', condition: 'above', value: 0.9 },
});

const names = Object.keys(values);
const megabytes = [];
const diskMegabytes = [];
for (let stretch = 0; stretch < stretches; stretch++) {
  for (let second = 0; second < (minutes * 60) / stretches; second++) {
    names.forEach((name, index) => (values[name] = Math.sin(rig.clock.now() / 200_000 + index) + Math.random() / 10));
    await rig.seconds(1);
  }
  // The second one frees the buffers that the first found dead.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const [{ size }] = rig.database.all('SELECT page_count * page_size AS size FROM pragma_page_count, pragma_page_size');
  megabytes.push((heapUsed + arrayBuffers) / 1e6);
  diskMegabytes.push(size / 1e6);
}
await rig.close();
await vite.close();
console.log(JSON.stringify({ megabytes, diskMegabytes }));
