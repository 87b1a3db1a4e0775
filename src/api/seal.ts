const sealed = new WeakSet<object>();

/** Whether this is a sealed class, or the prototype of one. */
export const isSealed = (value: unknown): boolean => sealed.has(value as object);

/**
 * Freezes a class with its prototype and methods. Bundles share these objects, so none of them may
 * alter one. It works without SES, which the library loads only when bundle code first runs.
 */
export function sealClass(type: { readonly prototype: object }): void {
  for (const holder of [type, type.prototype]) {
    for (const descriptor of Object.values(Object.getOwnPropertyDescriptors(holder))) {
      for (const member of [descriptor.value, descriptor.get, descriptor.set]) Object.freeze(member);
    }
    for (const symbol of Object.getOwnPropertySymbols(holder)) {
      Object.freeze(Object.getOwnPropertyDescriptor(holder, symbol)?.value);
    }
    sealed.add(Object.freeze(holder));
  }
}
