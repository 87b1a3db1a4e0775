// Finds the bundles whose code is on the engine's stack. Frames know only of calls that pass through the kernel:
// not of a library's function, or of a getter on an object that was handed on.
import { randomUUID } from 'node:crypto';
import { runInNewContext, runInThisContext } from 'node:vm';
import { SecurityException } from '../../../api';

const CHAIN_START = 'mortise:chain-start';
/** The frames that are read first, since each costs time. */
const NEAR = 12;

/** The stack is the thread's, and so are the tags. */
const tagged = new Map<string, WeakRef<object>>();
const forget = new FinalizationRegistry((tag: string) => tagged.delete(tag));

/** Gives a new tag, which stands for the owner as long as that lives. */
export function tagFor(owner: object): string {
  const tag = randomUUID().replaceAll('-', '').slice(0, 12);
  tagged.set(tag, new WeakRef(owner));
  forget.register(owner, tag);
  return tag;
}

export const codeTagged = (tag: string): object | undefined => tagged.get(tag)?.deref();

/** Runs code under a mark, at which `tagsOnStack` stops. */
export const startingChain = runInThisContext('"use strict"; (code) => code()', { filename: CHAIN_START }) as <T>(
  code: () => T,
) => T;

/** In a context of its own, since this one's stacks are cut short and formatted. */
const CAPTURE = `
  Error.prepareStackTrace = (_, sites) => sites;
  (depth) => ((Error.stackTraceLimit = depth), new Error().stack)`;
let capture: ((depth: number) => NodeJS.CallSite[] | string | undefined) | undefined;

/** What follows the `#` in the names of the running scripts, the innermost first. The sandbox names all that it runs. */
export function* tagsOnStack(depth = Infinity): Generator<string> {
  const sites = (capture ??= runInNewContext(CAPTURE) as NonNullable<typeof capture>)(depth);
  // The engine gives no call sites while it is formatting another stack, or has none to spare.
  if (typeof sites !== 'object') throw new SecurityException('The call chain cannot be read here.');
  for (const site of sites) {
    const name = site.getScriptNameOrSourceURL();
    if (name === CHAIN_START || site.isAsync()) return;
    if (name && site.isEval()) yield name.slice(name.lastIndexOf('#') + 1);
  }
}

/** That of the code which has called the kernel, through whichever of the host's functions. */
export function innermostTag(near = NEAR): string | undefined {
  for (const depth of [near, Infinity]) for (const tag of tagsOnStack(depth)) if (codeTagged(tag)) return tag;
  return undefined;
}
