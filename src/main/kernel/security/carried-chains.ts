// A library's function is on the call chain only by being on the stack, which an `await` empties. So the stack is
// read when a promise is awaited, and those on it rejoin the chain when the code goes on.
import { promiseHooks } from 'node:v8';
import type { Chain, Resumption } from '../calls';
import type { Kernel } from '../kernel';
import type { Generation } from '../lifecycle/record';

export class CarriedChains {
  /** Those who have loaded another's module. Reading the stack is slow, and only these can have a library on it. */
  readonly #importers = new WeakSet<Generation>();
  readonly #awaited = new WeakMap<object, Resumption>();
  #following = false;

  constructor(private readonly kernel: Kernel) {}

  noteImporter(importer: Generation): void {
    this.#importers.add(importer);
    if (!this.#following) this.#follow();
  }

  /** The call chain for work that is put off. */
  now(): Chain {
    const { calls, security } = this.kernel;
    const { chain } = calls;
    return !security.isOpen && chain.some((party) => this.#importers.has(party)) ? security.captureChain() : chain;
  }

  #follow(): void {
    const { calls, system } = this.kernel;
    const stop = promiseHooks.createHook({
      init: (promise, parent: Promise<unknown> | undefined) => {
        // `then` gives a subclass's promise no parent.
        const derived = parent !== undefined || Object.getPrototypeOf(promise) !== Promise.prototype;
        const resumption = derived && calls.current && calls.suspend(this.now());
        if (resumption) this.#awaited.set(promise, resumption);
      },
      before: (promise) => calls.resume(this.#awaited.get(promise)),
      after: () => calls.resume(undefined),
    });
    this.#following = true;
    system.activation?.scope.own(() => {
      stop();
      calls.resume(undefined);
      this.#following = false;
    });
  }
}
