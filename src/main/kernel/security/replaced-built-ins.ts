export type Callable = (...args: unknown[]) => unknown;

const replacements = new WeakSet<object>();

/** Strict, and no constructor, as the engine's are. */
export const asMethod = (code: (self: unknown, argument: unknown) => unknown): Callable =>
  ({
    method(argument: unknown): unknown {
      return code(this, argument);
    },
  }).method;

export function standingFor({ name, length }: Callable, replacement: Callable): Callable {
  replacements.add(replacement);
  return Object.defineProperties(replacement, { name: { value: name }, length: { value: length } });
}

/** Replaces each of the named functions by what is made of it. That is possible until SES has hardened them. */
export function wrapBuiltIns(holder: object, names: string, make: (original: Callable) => Callable): void {
  for (const name of names.split(' ')) {
    const original = Reflect.get(holder, name) as Callable;
    Object.defineProperty(holder, name, { value: standingFor(original, make(original)) });
  }
}

/** Replacements print as the engine's functions do: lodash takes its slow paths otherwise. Others' text is `tidied`. */
export function tameFunctionText(tidied: (text: string) => string): void {
  wrapBuiltIns(Function.prototype, 'toString', (print) =>
    asMethod((self) =>
      replacements.has(self as object)
        ? `function ${(self as Callable).name}() { [native code] }`
        : tidied(print.call(self) as string),
    ),
  );
}
