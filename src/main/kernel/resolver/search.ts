import type { Revision } from '../module/revision';
import type { Wiring } from '../module/wiring';
import { buildWirings } from './build-wirings';
import type { Candidates } from './candidates';
import { agendaOf } from './choices';
import { Encoding } from './encoding';
import type { Unit } from './model';
import { prune } from './prune';
import { Solver } from './solver';
import { UsesCheck, type Violation } from './uses-check';

/**
 * The most preferred consistent wiring that resolves as much of `wanted` as can be, the earlier before the later.
 * The solver proposes one, and learns each `uses` constraint only when a proposal breaks it.
 */
export function search(
  candidates: Candidates,
  wanted: readonly Unit[],
  onViolation?: (violation: Violation) => void,
): Map<Revision, Wiring> {
  prune(candidates);
  const solver = new Solver(candidates.setting.deadline);
  const { substitutable } = new Encoding(candidates, solver);
  solver.follow(agendaOf(candidates, wanted, substitutable));
  const check = new UsesCheck(candidates, solver);
  const changing = [...candidates.units.values()].filter(
    ({ wiring, excluded, slots, attachments }) => !excluded && (!wiring || slots.length + attachments.length > 0),
  );
  // Resolving nothing breaks no clause, so there always is a model.
  while (solver.solve()) {
    const violations = check.violations();
    if (violations.length === 0) return buildWirings(changing, (literal) => solver.holds(literal));
    if (onViolation) violations.forEach(onViolation);
    check.forbid(violations);
  }
  throw new Error('The resolver contradicted itself.');
}
