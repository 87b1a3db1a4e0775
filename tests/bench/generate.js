// Seeded sets of bundles for tests and benchmarks, each as { file, manifest } with the manifest's text.

/** Returns a function that gives whole numbers from 0 to below its argument. */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9);
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

/** Up to `count` different numbers below `limit`, ascending. */
function sample(random, count, limit) {
  const picked = new Set();
  while (picked.size < Math.min(count, limit)) picked.add(random(limit));
  return [...picked].sort((a, b) => a - b);
}

function bundle(name, major, headers) {
  const all = {
    'Bundle-ManifestVersion': 2,
    'Bundle-SymbolicName': name,
    'Bundle-Version': `${major}.0.0`,
    ...headers,
  };
  const lines = Object.entries(all)
    .filter(([, value]) => String(value) !== '')
    .map(([header, value]) => `${header}: ${value}`.match(/.{1,70}/g).join('\n '));
  return { file: `${name}-${major}.MF`, manifest: `Manifest-Version: 1.0\n${lines.join('\n')}\n` };
}

const usesDirective = (packages) => (packages.length > 0 ? `;uses:="${packages}"` : '');
const padded = (number) => String(number).padStart(4, '0');
const VERSIONS = 4;

/**
 * Libraries in four versions whose packages use each other, and applications on top. Everything resolves if each
 * bundle keeps to one generation of all packages, but the ranges tempt it to take newer ones.
 */
export function plantedUses(count, seed) {
  const random = seededRandom(seed);
  const libraries = Math.floor(count / (VERSIONS + 1));
  const importOf = (library, planted) =>
    `lib.p${library};version="[${1 + random(planted)},${planted + 1 + random(VERSIONS + 1 - planted)})"`;
  const bundles = [];
  for (let app = 0; app < count - libraries * VERSIONS; app++) {
    const planted = 1 + random(VERSIONS);
    const imports = sample(random, 5, libraries).map((library) => importOf(library, planted));
    bundles.push(bundle(`app.a${padded(app)}`, 1, { 'Import-Package': imports }));
  }
  for (let library = 0; library < libraries; library++) {
    const used = sample(random, 1 + random(3), library);
    const uses = usesDirective(used.map((other) => `lib.p${other}`));
    for (let version = 1; version <= VERSIONS; version++) {
      bundles.push(
        bundle(`lib.b${padded(library)}`, version, {
          'Export-Package': `lib.p${library};version=${version}${uses}`,
          'Import-Package': used.map((other) => importOf(other, version)),
        }),
      );
    }
  }
  return bundles;
}

/**
 * Bundles as a large product has them, all resolvable: three packages each, imports from a common base and from
 * neighbours, `uses`, substitutable exports, and now and then a second version, a fragment or a Require-Bundle.
 */
export function ordinaryBundles(count, seed) {
  const random = seededRandom(seed);
  const nameOf = (index) => `com.acme.m${padded(index)}`;
  const bundles = [];
  for (let index = 0; bundles.length < count; index++) {
    const name = nameOf(index);
    const neighbours = sample(random, 4, Math.min(index, 50)).map((distance) => index - 1 - distance);
    const providers = new Set([...sample(random, 3, Math.min(index, 20)), ...neighbours]);
    const imported = [...providers].map((provider) => `${nameOf(provider)}.${random(3) ? 'api' : 'spi'}`);
    const headers = (version) => ({
      'Export-Package': [
        `${name}.api;version=${version}${usesDirective(imported.filter((_, i) => i % 3 === 0))}`,
        `${name}.spi;version=${version}${usesDirective([`${name}.api`])}`,
        `${name}.util;version=${version}`,
      ],
      'Import-Package': [
        ...[...imported, `${name}.api`].map((target) => `${target};version="[1,3)"`),
        ...(index % 7 === 0 ? ['org.example.tracing;resolution:=optional'] : []),
      ],
      'Require-Bundle': index % 10 === 9 ? nameOf(neighbours[0]) : '',
    });
    bundles.push(bundle(name, 1, headers(1)));
    if (random(20) === 0) bundles.push(bundle(name, 2, headers(2)));
    else if (random(25) === 0) bundles.push(bundle(`${name}.nl`, 1, { 'Fragment-Host': name }));
  }
  return bundles.slice(0, count);
}
