import type { Deadline } from './deadline';

/** Twice a variable's number, plus one if negated. */
export type Literal = number;
export const TRUE: Literal = 0;
export const FALSE: Literal = 1;
export const not = (literal: Literal): Literal => literal ^ 1;

/** Once `guard` holds, the first of the options that can be true is made so. */
export interface Choice {
  readonly guard: Literal;
  readonly options: readonly Literal[];
}

export interface Agenda {
  /** Always decided first, and in this order. */
  readonly members: readonly Choice[];
  /** In this order until the search gets hard. Then those that were in the latest conflicts come first. */
  readonly wires: readonly Choice[];
}

const CONFLICTS_BETWEEN_RESTARTS = 100;
const ACTIVITY_DECAY = 0.9;

type Clause = Literal[];
const NO_LITERAL = -1;

/**
 * Conflict-driven clause learning. It decides only what the choices ask for, and always for the best option still
 * open, so in the model that it finds no choice could do better unless another did worse.
 * A variable that it leaves open counts as false.
 */
export class Solver {
  private conflicts = 0;
  private nextRestart = CONFLICTS_BETWEEN_RESTARTS;
  private agenda: Agenda = { members: [], wires: [] };
  private choices: readonly Choice[] = [];
  private readonly activity: number[] = [0];
  /** By literal: 1 if true, -1 if false. */
  private readonly values: number[] = [1, -1];
  private readonly watches: (Clause[] | undefined)[] = [undefined, undefined];
  private readonly levels: number[] = [0];
  private readonly reasons: (Clause | undefined)[] = [undefined];
  private readonly marks: number[] = [0];
  private readonly trail: Literal[] = [];
  /** For each decision: where the trail ended, and which choice it answered. */
  private readonly decisions: { start: number; cursor: number }[] = [];
  private propagated = 0;
  private cursor = 0;
  private contradicted = false;

  constructor(private readonly deadline: Deadline) {}

  variable(): Literal {
    this.values.push(0, 0);
    this.watches.push(undefined, undefined);
    this.reasons.push(undefined);
    this.marks.push(0);
    this.activity.push(0);
    return (this.levels.push(0) - 1) * 2;
  }

  holds(literal: Literal): boolean {
    return this.values[literal] === 1;
  }

  /** Gives up the current model. */
  add(literals: readonly Literal[]): void {
    this.backtrack(0);
    const clause: Clause = [];
    for (const literal of literals) {
      if (this.values[literal] === 1) return;
      if (this.values[literal] === 0 && !clause.includes(literal)) clause.push(literal);
    }
    if (clause.length === 0) this.contradicted = true;
    else if (clause.length === 1) this.assign(clause[0] as Literal, undefined);
    else this.watchClause(clause);
  }

  follow(agenda: Agenda): void {
    this.agenda = agenda;
    this.choices = agenda.members.concat(agenda.wires);
  }

  /** Whether the clauses have a model, which `holds` then reads. */
  solve(): boolean {
    this.backtrack(0);
    this.cursor = 0;
    while (!this.contradicted) {
      this.deadline.tick();
      const conflict = this.propagate();
      if (conflict) {
        this.learn(conflict);
        continue;
      }
      if (this.conflicts >= this.nextRestart) this.restart();
      const decision = this.nextDecision();
      if (decision === NO_LITERAL) return true;
      this.decisions.push({ start: this.trail.length, cursor: this.cursor });
      this.assign(decision, undefined);
    }
    return false;
  }

  private restart(): void {
    const { activity, agenda } = this;
    const scored = agenda.wires.map((choice) => ({
      choice,
      score: choice.options.reduce((sum, option) => sum + (activity[option >> 1] as number), 0),
    }));
    this.follow({ ...agenda, wires: scored.sort((a, b) => b.score - a.score).map(({ choice }) => choice) });
    for (let i = 0; i < activity.length; i++) activity[i] = (activity[i] as number) * ACTIVITY_DECAY;
    this.nextRestart = this.conflicts + CONFLICTS_BETWEEN_RESTARTS;
    this.backtrack(0);
    this.cursor = 0;
  }

  /** Goes round, since a later decision may raise the guard of an earlier choice. */
  private nextDecision(): Literal {
    const { values, choices } = this;
    for (let left = choices.length; left > 0; left--) {
      const { guard, options } = choices[this.cursor] as Choice;
      for (let i = 0; values[guard] === 1 && i < options.length; i++) {
        const option = options[i] as Literal;
        if (values[option] === 0) return option;
        if (values[option] === 1) break;
      }
      this.cursor = (this.cursor + 1) % choices.length;
    }
    return NO_LITERAL;
  }

  private assign(literal: Literal, reason: Clause | undefined): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.levels[literal >> 1] = this.decisions.length;
    this.reasons[literal >> 1] = reason;
    this.trail.push(literal);
  }

  private backtrack(level: number): void {
    if (level >= this.decisions.length) return;
    const { start, cursor } = this.decisions[level] as { start: number; cursor: number };
    while (this.trail.length > start) {
      const literal = this.trail.pop() as Literal;
      this.values[literal] = this.values[literal ^ 1] = 0;
    }
    this.decisions.length = level;
    this.propagated = start;
    this.cursor = cursor;
  }

  private watch(literal: Literal, clause: Clause): void {
    const list = this.watches[literal];
    if (list) list.push(clause);
    else this.watches[literal] = [clause];
  }

  private watchClause(clause: Clause): void {
    this.watch(clause[0] as Literal, clause);
    this.watch(clause[1] as Literal, clause);
  }

  /** Returns a clause that has become false, if one has. */
  private propagate(): Clause | undefined {
    while (this.propagated < this.trail.length) {
      const falsified = (this.trail[this.propagated++] as Literal) ^ 1;
      const list = this.watches[falsified];
      const conflict = list && this.visitWatchers(falsified, list);
      if (conflict) return conflict;
    }
    return undefined;
  }

  /** A clause is watched by its first two literals, and implies its first. */
  private visitWatchers(falsified: Literal, list: Clause[]): Clause | undefined {
    const { values } = this;
    for (let i = list.length - 1; i >= 0; i--) {
      const clause = list[i] as Clause;
      const other = (clause[0] as Literal) ^ (clause[1] as Literal) ^ falsified;
      if (values[other] === 1) continue;
      clause[0] = other;
      let k = 2;
      while (k < clause.length && values[clause[k] as Literal] === -1) k++;
      if (k < clause.length) {
        this.watch((clause[1] = clause[k] as Literal), clause);
        clause[k] = falsified;
        list[i] = list[list.length - 1] as Clause;
        list.pop();
        continue;
      }
      clause[1] = falsified;
      if (values[other] === -1) return clause;
      this.assign(other, clause);
    }
    return undefined;
  }

  private levelOf(literal: Literal): number {
    return this.levels[literal >> 1] as number;
  }

  /** Adds the clause that the conflict teaches, and jumps back to where that clause first implies something. */
  private learn(conflict: Clause): void {
    if (this.decisions.length === 0) {
      this.contradicted = true;
      return;
    }
    const clause = this.analyse(conflict);
    let deepest = 1;
    for (let i = 2; i < clause.length; i++) {
      if (this.levelOf(clause[i] as Literal) > this.levelOf(clause[deepest] as Literal)) deepest = i;
    }
    if (clause.length > 1) {
      [clause[1], clause[deepest]] = [clause[deepest] as Literal, clause[1] as Literal];
      this.watchClause(clause);
    }
    this.backtrack(clause.length > 1 ? this.levelOf(clause[1] as Literal) : 0);
    this.assign(clause[0] as Literal, clause);
  }

  /** Resolves back to the first unique implication point, whose negation leads the clause. */
  private analyse(conflict: Clause): Clause {
    const { marks, trail } = this;
    const mark = ++this.conflicts;
    const learnt: Clause = [NO_LITERAL];
    let open = 0;
    let index = trail.length;
    for (let clause = conflict; ; clause = this.reasons[(trail[index] as Literal) >> 1] as Clause) {
      for (const literal of clause) {
        if (marks[literal >> 1] === mark || this.levelOf(literal) === 0) continue;
        marks[literal >> 1] = mark;
        (this.activity[literal >> 1] as number)++;
        if (this.levelOf(literal) === this.decisions.length) open++;
        else learnt.push(literal);
      }
      do index--;
      while (marks[(trail[index] as Literal) >> 1] !== mark);
      if (--open === 0) break;
    }
    learnt[0] = not(trail[index] as Literal);
    return learnt.filter((literal, i) => i === 0 || !this.isImplied(literal, mark));
  }

  /** Whether the other literals of a learnt clause already account for this one. */
  private isImplied(literal: Literal, mark: number): boolean {
    const reason = this.reasons[literal >> 1];
    return (
      reason !== undefined && reason.every((cause) => this.marks[cause >> 1] === mark || this.levelOf(cause) === 0)
    );
  }
}
