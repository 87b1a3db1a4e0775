// Playwright reaches the main process through this function, which an old Electron's Node lacks.
process.getBuiltinModule ??= module.require.bind(module);
module.require('../../out/main/index.cjs');
