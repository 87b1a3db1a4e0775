const MAX_CLASS_DEPTH = 32;

/** `then` would make a proxy pass for a promise, and `toJSON` would make a call of printing it. */
export const isCallable = (name: string): boolean =>
  !name.startsWith('_') && !(name in Object.prototype) && !['then', 'toJSON', 'prototype'].includes(name);

/** Whether it is the prototype of Object, Function, Map or another class of the platform. */
function isBuiltIn(holder: object): boolean {
  const name: unknown = (holder.constructor as { name?: unknown } | undefined)?.name;
  const type = typeof name === 'string' ? (Reflect.get(globalThis, name) as { prototype?: unknown }) : undefined;
  return type?.prototype === holder;
}

/** What a peer may call: the public methods of the object and its classes. Call it as the service's bundle. */
export function methodsOf(service: object): string[] {
  const found = new Map<string, boolean>();
  let holder: object | null = service;
  for (let depth = 0; holder && depth < MAX_CLASS_DEPTH && (depth === 0 || !isBuiltIn(holder)); depth++) {
    for (const name of Object.getOwnPropertyNames(holder).filter(isCallable))
      if (!found.has(name)) found.set(name, typeof Object.getOwnPropertyDescriptor(holder, name)?.value === 'function');
    holder = Object.getPrototypeOf(holder) as object | null;
  }
  return [...found.keys()].filter((name) => found.get(name)).sort();
}
