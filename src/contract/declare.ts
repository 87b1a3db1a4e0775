import { z } from 'zod';

/** The least role that may make a call, once sign-in is on. Each includes those before it. */
export const ROLES = ['viewer', 'operator', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface Procedure<I extends z.ZodType = z.ZodType, O extends z.ZodType = z.ZodType> {
  /** A query changes nothing. */
  readonly kind: 'query' | 'command';
  readonly role: Role;
  readonly input: I;
  readonly output: O;
}

export interface Topic<P extends z.ZodType = z.ZodType> {
  readonly role: Role;
  readonly payload: P;
}

export function query<I extends z.ZodType, O extends z.ZodType>(
  input: I,
  output: O,
  role: Role = 'viewer',
): Procedure<I, O> {
  return { kind: 'query', role, input, output };
}

export function command<I extends z.ZodType, O extends z.ZodType>(
  input: I,
  output: O,
  role: Role = 'operator',
): Procedure<I, O> {
  return { kind: 'command', role, input, output };
}

export function topic<P extends z.ZodType>(payload: P, role: Role = 'viewer'): Topic<P> {
  return { role, payload };
}

export const none = z.object({});
export const id = z.number().int().nonnegative();
export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'Expected bytes');

/** An error as it crosses a transport. */
export const failure = z.object({
  /** A BundleException's type, or a code of the transport such as `BAD_REQUEST`. */
  code: z.string(),
  message: z.string(),
  remedy: z.string().optional(),
  /** The frames in a bundle's own code, if it threw. */
  stack: z.string().optional(),
});
export type Failure = z.infer<typeof failure>;

/** What changed in a list since the last batch. Applying one twice is harmless. */
export function delta<R extends z.ZodType>(
  row: R,
): z.ZodObject<{ upserted: z.ZodArray<R>; removed: z.ZodArray<typeof id> }> {
  return z.object({ upserted: z.array(row), removed: z.array(id) });
}
