// Files that share a process must all find it in one state, whichever ran first: with the product loaded, and locked down.
import '../../src/main/runtime/runtime';
import { lockDown } from '../../src/main/kernel/sandbox/lockdown';

await lockDown();
