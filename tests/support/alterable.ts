const MARK = Symbol('mark');
const isObject = (value) => Object(value) === value;

const succeeds = (attempt: () => unknown) => {
  try {
    return attempt() !== false;
  } catch {
    return false;
  }
};

/** The first way that works of changing the object. */
function wayToChange(object): string | undefined {
  const attempts = {
    add: () => Reflect.set(object, MARK, 1) && MARK in object,
    define: () => Reflect.defineProperty(object, MARK, { value: 1 }),
    reparent: () => Reflect.setPrototypeOf(object, {}),
    content: () => [Map, Set].some((type) => succeeds(() => type.prototype.clear.call(object))),
  };
  for (const key of Reflect.ownKeys(object)) {
    attempts[`delete ${String(key)}`] = () => Reflect.deleteProperty(object, key) && !Object.hasOwn(object, key);
    if ('value' in Reflect.getOwnPropertyDescriptor(object, key)!)
      attempts[`set ${String(key)}`] = () => Reflect.set(object, key, MARK) && object[key] === MARK;
  }
  return Object.keys(attempts).find((name) => succeeds(attempts[name]));
}

/** Tries to change each object that properties and prototypes lead to, other than copies. Gives the paths where it could. */
export function alterable(root: object, limit = 3_000): string[] {
  const paths = new Map<object, string>([[root, '']]);
  const found: string[] = [];
  for (const [object, path] of paths) {
    const reads: [string, () => unknown][] = [['__proto__', () => Object.getPrototypeOf(object)]];
    for (const key of Reflect.ownKeys(object)) {
      const { get, enumerable, configurable } = Reflect.getOwnPropertyDescriptor(object, key)!;
      // Other getters are functions like any, whose results are the caller's.
      if (!get || (enumerable && !configurable)) reads.push([String(key), () => object[key]]);
    }
    for (const [name, read] of reads) {
      let part;
      if (succeeds(() => isObject((part = read())) && part === read()) && !paths.has(part) && paths.size < limit)
        paths.set(part, `${path}.${name}`);
    }
    const way = wayToChange(object);
    if (way) found.push(`${path}: ${way}`);
  }
  return found;
}
