import { Elaboration } from '../elaboration.js';
import type { Graph } from '../netlist/graph.js';
import type { Net } from '../netlist/cell.js';
import { cellDelay, DELAY_MODELS } from '../schedule/delay-model.js';

/** By cell id, in gate delays. Cells are only ever appended, so each is timed once. */
const timed = new WeakMap<Graph, number[]>();

/** When each net of the module being described settles, in whole gate delays after its inputs and registers. */
export function arrivalTimes(): (net: Net) => number {
  const { graph, settings } = Elaboration.current;
  const model = DELAY_MODELS[settings.target];
  const times = timed.get(graph) ?? [];
  timed.set(graph, times);
  for (const cell of graph.cells.slice(times.length)) {
    let ready = 0;
    for (const nets of cell.inputs)
      for (const net of nets) if (net.cell) ready = Math.max(ready, times[net.cell.id] ?? 0);
    times.push(cell.breaksCycles ? 0 : ready + cellDelay(model, cell) / model.gate);
  }
  return ({ cell }) => (cell ? Math.round(times[cell.id]) : 0);
}
