// Finds the bundles whose code is on the engine's stack. Frames know only of calls that pass through the kernel:
// not of a library's function, or of a getter on an object that was handed on.
import { randomUUID } from 'node:crypto';
import { runInNewContext, runInThisContext } from 'node:vm';
import { SecurityException } from '../../../api';

const CHAIN_START = 'mortise:chain-start';
const VOUCHING = 'mortise:vouching';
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

const underVouchingMark = runInThisContext('"use strict"; (apply, code, args) => apply(code, undefined, args)', {
  filename: VOUCHING,
}) as (...args: unknown[]) => unknown;
/** The bundle of the innermost such mark. */
let vouchedFor: string | undefined;

/** In a context of its own, since this one's stacks are cut short and formatted. */
const CAPTURE = `
  Error.prepareStackTrace = (_, sites) => sites;
  (depth) => ((Error.stackTraceLimit = depth), new Error().stack)`;
let capture: ((depth: number) => NodeJS.CallSite[] | string | undefined) | undefined;

function sitesOf(depth: number): NodeJS.CallSite[] {
  const sites = (capture ??= runInNewContext(CAPTURE) as NonNullable<typeof capture>)(depth);
  // The engine gives no call sites while it is formatting another stack, or has none to spare.
  if (typeof sites !== 'object') throw new SecurityException('The call chain cannot be read here.');
  return sites;
}

/** What follows the `#` in the name of a script. The sandbox names all that it runs. */
function tagAt(site: NodeJS.CallSite): string | undefined {
  const name = site.getScriptNameOrSourceURL();
  return name && site.isEval() ? name.slice(name.lastIndexOf('#') + 1) : undefined;
}

const startsChain = (site: NodeJS.CallSite): boolean =>
  site.getScriptNameOrSourceURL() === CHAIN_START || site.isAsync();

const isBuiltIn = (site: NodeJS.CallSite): boolean => !site.getScriptNameOrSourceURL() && !site.isEval();

/** Those of the running scripts, the innermost first. */
export function* tagsOnStack(): Generator<string> {
  for (const site of sitesOf(Infinity)) {
    if (startsChain(site)) return;
    const tag = tagAt(site);
    if (tag) yield tag;
  }
}

/** That of the code which has called the kernel, through whichever of the host's functions. */
export function innermostTag(): string | undefined {
  for (const depth of [NEAR, Infinity]) {
    for (const site of sitesOf(depth)) {
      const tag = tagAt(site);
      if (startsChain(site) || (tag && codeTagged(tag))) return tag;
    }
  }
  return undefined;
}

/** Calls a function of the language on behalf of the bundle whose source names it, or of none. */
export function vouching<T>(tag: string | undefined, code: (...args: unknown[]) => T, args: unknown[]): T {
  const outer = vouchedFor;
  vouchedFor = tag;
  try {
    return underVouchingMark(Reflect.apply, code, args) as T;
  } finally {
    vouchedFor = outer;
  }
}

/**
 * The innermost tag, if that code itself chose the present act. It did not choose what a function of the language does
 * unless it vouches for that: `Object.assign` may be a callback, and `reverse` an argument's `valueOf`.
 */
export function actingTag(near = NEAR): string | undefined {
  for (const depth of [near, Infinity]) {
    let [inBuiltIn, vouched] = [false, false];
    for (const site of sitesOf(depth)) {
      const isMark = site.getScriptNameOrSourceURL() === VOUCHING;
      if (startsChain(site) || (isMark ? vouched : inBuiltIn)) return undefined;
      const tag = tagAt(site);
      if (tag && codeTagged(tag)) return !vouched || tag === vouchedFor ? tag : undefined;
      [inBuiltIn, vouched] = [isBuiltIn(site), vouched || isMark];
    }
  }
  return undefined;
}

/** Whether an iterator is being advanced above the code with the tag. Whoever made that chose what it calls. */
export function isIteratingAbove(tag: string | undefined): boolean {
  for (const site of sitesOf(Infinity)) {
    if (startsChain(site) || (tag && tagAt(site) === tag)) break;
    if (isBuiltIn(site) && site.getFunctionName() === 'next') return true;
  }
  return false;
}
