#!/usr/bin/env node
// Nothing else may load before the Node version is settled: SQLite's addon crashes Node 20.
import { existsSync } from 'node:fs';
import module from 'node:module';
import { fileURLToPath } from 'node:url';
import { findModernNode, NODE_MAJOR, nodeMajor } from './modern-node.js';

const cli = new URL('../out/node/cli.js', import.meta.url);
const args = process.argv.slice(2);
const WITHOUT_STORAGE = ['check', '--version', '-V'];

function fail(message) {
  console.error(`mortise: ${message}`);
  process.exit(1);
}

async function runHere() {
  if (!existsSync(cli)) fail('This copy has not been built.\nRun "npm run build" in its folder.');
  if (process.env.MORTISE_WRAPPED) dieWithWrapper();
  module.enableCompileCache?.();
  const { main } = await import(cli);
  await main(args);
}

/** The channel closes however the wrapper ends. Its child must not live on and hold the storage. */
function dieWithWrapper() {
  delete process.env.MORTISE_WRAPPED;
  const die = () => process.kill(process.pid, 'SIGKILL');
  if (!process.connected) die();
  process.on('disconnect', die);
  process.channel.unref();
}

async function runUnder(node) {
  const { spawn } = await import('node:child_process');
  const child = spawn(node, [fileURLToPath(import.meta.url), ...args], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, MORTISE_WRAPPED: '1' },
  });
  // Windows tells the whole console of Ctrl+C, and has no gentle kill to forward it with.
  const forward = (signal) => process.platform === 'win32' || child.kill(signal);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, forward);
  child.on('error', (error) => fail(`Cannot run ${node}: ${error.message}\nInstall Node ${NODE_MAJOR} or newer.`));
  child.on('exit', (code, signal) => {
    if (signal === null) process.exit(code);
    process.removeAllListeners(signal);
    process.exitCode = 1;
    process.kill(process.pid, signal);
  });
}

function requireModernNode() {
  return (
    findModernNode() ??
    fail(
      `This is Node ${process.versions.node}, and Mortise needs ${NODE_MAJOR} or newer.\n` +
        'Install a newer Node, or install Mortise again and let its optional dependency "node" run its script.',
    )
  );
}

if (nodeMajor >= (WITHOUT_STORAGE.includes(args[0]) ? 20 : NODE_MAJOR)) await runHere();
else await runUnder(requireModernNode());
