// Bundles hold each other's services, and whatever with code passes through them, only as views. Each use of a view
// puts both bundles on the call chain, whoever makes it and however late.
import { types } from 'node:util';
import type { Kernel } from '../kernel';
import type { Generation } from '../lifecycle/record';
import { copyOfBytes, crossed, isBytes, isData, isFixed, isGuarded, isObject, isPlain } from './crossing';
import type { Use } from './exports/guarded-object';
import { isGeneric, type Role, View, views } from './view';

/** How arguments and results cross. For what is `exported`, they do as they are, and a call is a plain one. */
type Passing = 'views' | 'as they are' | 'exported';

/** Carries the objects of `owner` to `holder`. One object always has the same view. */
export class Channel {
  readonly back: Channel;
  readonly #views = new WeakMap<object, View>();
  readonly #promises = new WeakMap<object, Promise<unknown>>();

  constructor(
    private readonly kernel: Kernel,
    readonly passing: Passing,
    readonly owner: Generation,
    readonly holder: Generation,
    back?: Channel,
  ) {
    this.back = back ?? new Channel(kernel, passing, holder, owner, this);
  }

  run<T>(code: () => T): T {
    if (this.passing === 'exported') return code();
    try {
      return this.kernel.calls.call(this.holder, this.owner, code);
    } catch (error) {
      throw this.#thrown(error);
    }
  }

  viewOf(target: object, role: Role): object {
    let view = this.#views.get(target);
    if (!view) this.#views.set(target, (view = new View(this, target, role)));
    else if (role === 'service' || view.role === 'given') view.role = role;
    return view.proxy;
  }

  /** An argument or a result. */
  pass(value: unknown): unknown {
    if (!isObject(value)) return value;
    const home = this.#atHome(value);
    if (home) return home;
    const known = this.#views.get(value);
    if (known && this.isExported(value)) return value;
    if (known && (known.role !== 'part' || !isPlain(value))) return known.proxy;
    // The framework checks its callers by itself, and hands out only what is frozen or theirs alone.
    if (this.owner.record.isSystem || this.passing !== 'views' || crossed.has(value)) return value;
    if (types.isPromise(value)) return this.#promiseOf(value);
    return isData(value, this.holder, this.#guardClassOf) ? value : (known?.proxy ?? this.viewOf(value, 'given'));
  }

  /** A property of something shared. */
  part(value: object): unknown {
    const home = this.#atHome(value);
    if (home) return home;
    if (types.isPromise(value)) return this.#promiseOf(value);
    if (types.isDate(value)) return new Date(Date.prototype.getTime.call(value));
    if (types.isRegExp(value) && !this.isExported(value)) return new RegExp(value);
    if (isBytes(value)) return (this.#guardClassOf(value), copyOfBytes(value));
    return isFixed(value) || isGuarded(value) || this.isExported(value) ? value : this.viewOf(value, 'part');
  }

  method(key: PropertyKey, value: object): unknown {
    const known = this.#views.get(value);
    if (known && known.role !== 'given') return known.proxy;
    if (isGeneric(key, value) || (key === 'constructor' && isData(value, this.holder))) return value;
    return this.#atHome(value) ?? this.viewOf(value, 'part');
  }

  isExported(value: object): boolean {
    return this.passing === 'exported' && this.kernel.security.exporters.of(this.owner).admits(value);
  }

  /** Whether an exporter is at work on its own object, which an importer has passed back to it. */
  isOwnersWork(target: object, use: Use): boolean {
    return this.passing === 'exported' && this.kernel.security.exporters.worksOn(this.owner, target, use);
  }

  /** Whether a function in a view may be the holder's own, which must never be given the object behind another view. */
  doubts(view: View): boolean {
    if (this.passing !== 'exported') return view.exposed;
    return !this.kernel.security.exporters.isCodeOf(this.owner, view.target);
  }

  readonly #guardClassOf = (value: object): void => {
    const { code, exporters } = this.kernel.security;
    if (code.has(this.owner)) exporters.of(this.owner).guardClassOf(value);
  };

  #thrown(error: unknown): unknown {
    if (isObject(error) && !types.isProxy(error)) this.#guardClassOf(error);
    return error;
  }

  /** The holder's own object, if that is behind the view. Its own method stays a view: another chose to have it called. */
  #atHome(value: object): object | undefined {
    for (let view = views.get(value); view; view = views.get(view.target)) {
      // Else any service that gives back what it was given would open an export.
      if (view.channel.passing === 'exported' && this.passing !== 'exported') break;
      if (view.channel.owner === this.holder)
        return typeof view.target === 'function' && view.role === 'part' ? undefined : view.target;
    }
    return undefined;
  }

  #promiseOf(promise: Promise<unknown>): Promise<unknown> {
    let passed = this.#promises.get(promise);
    if (!passed) {
      // A promise of our own making, whatever `then` and species the other has.
      passed = new Promise((resolve, reject) =>
        this.run(
          () =>
            void Promise.prototype.then.call(
              promise,
              (value) => resolve(this.pass(value)),
              (error: unknown) => reject(this.#thrown(error)),
            ),
        ),
      );
      // The system bundle stands for all readers, and a promise takes changes.
      if (!this.holder.record.isSystem) this.#promises.set(promise, passed);
    }
    return passed;
  }
}

export class Membrane {
  readonly #channels = new WeakMap<Generation, WeakMap<Generation, Channel>>();

  constructor(
    private readonly kernel: Kernel,
    private readonly passing: Passing,
  ) {}

  service(service: object, provider: Generation, user: Generation): object {
    return this.#channel(provider, user).viewOf(service, 'service');
  }

  /** A value that `holder`, or everyone if that is the system bundle, may read but not change. */
  part(value: object, owner: Generation, holder: Generation): unknown {
    return this.#channel(owner, holder).part(value);
  }

  /** The same, to be kept and given to many readers. */
  readOnly(value: object, owner: Generation, holder: Generation): unknown {
    const channel = this.#channel(owner, holder);
    // All readers get this one object, so a copy would not do.
    return [types.isDate, types.isRegExp, types.isPromise].some((is) => is(value))
      ? channel.viewOf(value, 'part')
      : channel.part(value);
  }

  #channel(owner: Generation, holder: Generation): Channel {
    const known = this.#channels.get(owner)?.get(holder) ?? this.#channels.get(holder)?.get(owner)?.back;
    if (known) return known;
    const channel = new Channel(this.kernel, this.passing, owner, holder);
    this.#channels.set(owner, (this.#channels.get(owner) ?? new WeakMap()).set(holder, channel));
    return channel;
  }
}
