import { instanceOutputs, type Cell, type Netlist, type Nets } from './cell.js';
import { Graph } from './graph.js';
import { inDependencyOrder } from './order.js';
import { Rewriter } from './rewrite.js';

/** Copies a module's cells into `graph`, its instances' too, and gives the nets of its outputs. */
function inline(graph: Graph, module: Netlist, inputs: readonly Nets[], prefix: string): Nets[] {
  const rewriter = new Rewriter(graph);
  const instances: (() => void)[] = [];
  module.inputs.forEach(({ nets }, i) => rewriter.replace(nets[0].cell as Cell, inputs[i]));

  for (const cell of module.cells) {
    const { operation, width, annotation } = cell;
    const operands = (): Nets[] => cell.inputs.map((nets) => rewriter.map(nets));
    if (operation.op === 'instance' && !operation.module.existing) {
      // One wire a port, so that feedback from one port to another is not taken for a loop.
      const name = `${prefix}${annotation.name ?? operation.module.name}_`;
      const ports = instanceOutputs(cell, operation.module).map((port) =>
        graph.add({ op: 'wire' }, [], port.nets.length, { ...annotation, name: name + port.name }),
      );
      rewriter.replace(
        cell,
        ports.flatMap(({ output }) => output),
      );
      instances.push(() => {
        inline(graph, operation.module, operands(), name).forEach((nets, i) => (ports[i].inputs = [nets]));
      });
    } else if (operation.op !== 'input') {
      const renamed = { ...annotation, name: annotation.name && prefix + annotation.name };
      rewriter.replace(cell, rewriter.build({ operation, width, annotation: renamed }, operands));
    }
  }
  for (const connect of instances) connect();
  return rewriter.finishLike(module).outputs.map(({ nets }) => nets);
}

/** The users' own Verilog modules in a module, at any depth. */
export const existingModules = (module: Netlist): Netlist[] =>
  module.existing
    ? [module]
    : module.cells.flatMap(({ operation }) => (operation.op === 'instance' ? existingModules(operation.module) : []));

/** The same circuit with no instances but those of existing Verilog. Refuses a combinational loop that runs through them. */
export function flatten(module: Netlist): Netlist {
  if (!module.cells.some(({ operation }) => operation.op === 'instance')) return module;
  const graph = new Graph();
  const inputs = module.inputs.map(({ name, nets }) => graph.input(name, nets.length));
  const outputs = inline(graph, module, inputs, '').map((nets, i) => ({ name: module.outputs[i].name, nets }));
  const rewriter = new Rewriter();
  for (const cell of inDependencyOrder(graph.cells)) rewriter.copy(cell);
  return rewriter.finishLike({ ...module, outputs });
}
