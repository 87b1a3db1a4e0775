// Warns of what the sandbox will refuse.
import type { Node } from 'acorn';
import { didYouMean } from '../runtime/shell/text';
import type { Finding } from './findings';
import type { Module } from './link';
import type { SandboxOffer } from './sandbox-offer';

type Remark = readonly [Node, string];

const EVALUATORS = new Map([
  ['eval', 'In the sandbox, eval sees only globals, and refuses text that looks like an import or an HTML comment.'],
  ['Function', 'Code that Function makes is strict, and is refused if it looks like an import or an HTML comment.'],
]);

function ofImports({ outside, own }: Module, { modules }: SandboxOffer): Remark[] {
  return outside.flatMap(({ name, builtin, optional, node, names }): Remark[] => {
    const exported = modules.get(name);
    if (!builtin || optional) return [];
    if (!exported) {
      const near = [...modules.keys()].find((other) => other.startsWith(`${name}/`));
      const remedy = near && own ? ` Use node:${near}.` : '';
      return [[node, `The sandbox does not offer node:${name}.${remedy}`]];
    }
    const label = name === 'mortise' ? name : `The sandbox's node:${name}`;
    return names
      .filter((one) => !exported.has(one.name))
      .map((one) => [one.node, `${label} has no export ${one.name}. ${didYouMean(one.name, [...exported])}`.trim()]);
  });
}

function ofGlobals({ scan }: Module, { globals, frozen }: SandboxOffer): Remark[] {
  const uses = [...scan.globals].flatMap(([name, node]): Remark[] => {
    const problem = globals.has(name) ? undefined : `The sandbox has no global ${name}, so it reads as undefined.`;
    return problem ? [[node, problem]] : [];
  });
  const patches = scan.patches.filter(({ name }) => frozen.has(name) && scan.globals.has(name));
  const evaluated = scan.calls.flatMap(({ name, node }): Remark[] => {
    const problem = scan.globals.has(name) && EVALUATORS.get(name);
    return problem ? [[node, problem]] : [];
  });
  return [
    ...uses,
    ...evaluated,
    ...patches.map(({ name, node }): Remark => [node, `${name} is frozen in the sandbox, so this assignment throws.`]),
  ];
}

const ofComputed = ({ scan }: Module): Remark[] =>
  scan.computed.map((node) => [node, 'This import is computed. If it can name a package, add that to Import-Package.']);

/** Of a dependency only the imports are judged: it looks for many a global that it can do without. */
export function review(module: Module, offer: SandboxOffer): Finding[] {
  const remarks = [
    ...ofImports(module, offer),
    ...(module.own ? [...ofGlobals(module, offer), ...ofComputed(module)] : []),
  ];
  return remarks.map(([node, message]) => ({ ...module.at(node), message }));
}
