import { DesignError, type Mistake } from './errors.js';
import { cellsOf, type Connection, type Logic, type Netlist, type Nets } from './netlist/cell.js';
import { Graph } from './netlist/graph.js';
import { keyOf, sameNets } from './netlist/nets.js';
import { inDependencyOrder } from './netlist/order.js';
import { prune } from './netlist/prune.js';
import { Rewriter } from './netlist/rewrite.js';
import type { Target } from './target.js';
import { SourceLocation } from './source-location.js';

export interface Settings {
  readonly target: Target;
  /** Steps a cycle, when loops are folded. Loops are unrolled without it. */
  readonly stepsPerCycle?: number;
}

/** A range that a design asserted with `within`, on the value as it stood before. */
export interface Claim {
  readonly nets: Nets;
  readonly signed: boolean;
  readonly fraction: number;
  readonly min: bigint;
  readonly max: bigint;
  readonly location: SourceLocation;
}

/** The module whose description is running. Signals add their logic to it, so designs need not pass it around. */
export class Elaboration {
  private static active: Elaboration | undefined;

  readonly graph = new Graph();
  /** Mistakes that do not stop the description, reported together at its end. */
  readonly mistakes: Mistake[] = [];
  /** Collected only when somebody is going to check them. */
  claims: Claim[] | undefined;
  /** Appended to names: the step, inside an unrolled loop. */
  nameSuffix = '';
  insideFoldedLoop = false;
  /** Names of values that are only wiring. */
  private readonly labels = new Map<string, string>();

  constructor(readonly settings: Settings) {}

  static get current(): Elaboration {
    if (!Elaboration.active) throw new DesignError('signals can only be computed inside the description of a module');
    return Elaboration.active;
  }

  run<T>(describe: () => T): T {
    const outer = Elaboration.active;
    Elaboration.active = this;
    try {
      return describe();
    } finally {
      Elaboration.active = outer;
    }
  }

  /** Gives `name` to the cell behind `nets`, or to the wiring itself if its cells have names already. */
  static name(nets: Nets, name: string, kind: 'name' | 'role' = 'name'): void {
    const active = Elaboration.active;
    const cells = cellsOf([nets]);
    if (!active || cells.length === 0) return;
    const unnamed = cells.filter(({ annotation }) => annotation.name === undefined);
    // The newest cell is the value's own; any others are operands whose bits passed through.
    const own = cells.reduce((a, b) => (a.id > b.id ? a : b));
    if (kind === 'role') own.annotation.role ??= name;
    else if (unnamed.includes(own)) own.annotation.name = name + active.nameSuffix;
    else if (!sameNets(nets, own.output) && !active.labels.has(keyOf(nets))) {
      active.labels.set(keyOf(nets), name + active.nameSuffix);
    }
  }

  /** Checks the description and gives its optimised netlist. */
  finish(name: string, outputs: readonly Connection[]): Netlist {
    const { graph, mistakes } = this;
    graph.checkOwned(outputs.map(({ nets }) => nets));
    for (const cell of graph.cells) {
      const { operation, annotation } = cell;
      if (cell.inputs.length > 0 || (operation.op !== 'wire' && operation.op !== 'register')) continue;
      const message = `no driver: nothing drives this ${operation.op}${annotation.name ? ` (${annotation.name})` : ''}`;
      mistakes.push({ message, location: annotation.location ?? new SourceLocation() });
    }
    if (mistakes.length > 0) throw new DesignError(mistakes);

    const rewriter = new Rewriter();
    const labelled = (nets: Nets): Nets => {
      const label = this.labels.get(keyOf(nets));
      const mapped = rewriter.map(nets);
      return label ? rewriter.graph.logic({ op: 'alias' }, [mapped], nets.length, { name: label }) : mapped;
    };
    for (const cell of inDependencyOrder(graph.cells)) {
      // Only single bits and table addresses get a wire for their name: a renamed word would be registered twice.
      const worthLabel = (nets: Nets): boolean =>
        !cell.breaksCycles && (nets.length === 1 || cell.operation.op === 'rom');
      rewriter.copy(cell, (nets) => (worthLabel(nets) ? labelled(nets) : rewriter.map(nets)));
    }
    return prune(
      rewriter.finishLike({ name, target: this.settings.target, inputs: graph.inputs, outputs, cells: graph.cells }),
    );
  }
}

/** Adds logic to the module being described. */
export const logic = (operation: Logic, inputs: readonly Nets[], width: number): Nets =>
  Elaboration.current.graph.logic(operation, inputs, width);

/** What the module being described is built for, so that a block can choose its structure. */
export const currentTarget = (): Target => Elaboration.current.settings.target;
