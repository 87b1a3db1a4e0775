/** Everything that properties, accessors and prototypes lead to, with the way there. */
export function reachable(root: unknown): Map<object, string> {
  const found = new Map<object, string>([[root as object, '']]);
  for (const [object, way] of found) {
    const steps: [string, unknown][] = [['__proto__', Object.getPrototypeOf(object)]];
    for (const key of Reflect.ownKeys(object)) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(object, key)!;
      steps.push([String(key), value], [`get ${String(key)}`, get], [`set ${String(key)}`, set]);
    }
    for (const [step, next] of steps) {
      if (Object(next) === next && !found.has(next as object)) found.set(next as object, `${way}.${step}`);
    }
  }
  return found;
}
