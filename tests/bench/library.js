import { fileURLToPath } from 'node:url';
import { runOnce } from './measure.js';

const DRIVE = fileURLToPath(new URL('drive.js', import.meta.url));

/** Runs a verb of drive.js in a fresh process. */
export const drive = ({ timeoutMs }, ...args) => runOnce(process.execPath, [DRIVE, ...args], timeoutMs);
