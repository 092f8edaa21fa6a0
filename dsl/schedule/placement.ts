import type { Bus } from './buses.js';
import { FlowNetwork } from './min-cut.js';
import type { TaskGraph } from './task-graph.js';
import type { Task } from './task.js';

/** A stage for each task, by its index, and when in that stage its result is ready. */
export interface Placement {
  readonly stages: number[];
  readonly finish: number[];
}

const TOLERANCE = 1e-9;

/** The first stage that can read a task's result. A loop's is in its state register once its cycles have run. */
export const resultStage = (task: Task, stage: number): number =>
  task.loop ? stage + task.loop.cycles + 1 : stage + (task.registersBehind ?? 0);

const emptyPlacement = ({ tasks }: TaskGraph): Placement => ({
  stages: tasks.map(() => Infinity),
  finish: tasks.map(() => 0),
});

/** When in `stage` a task's inputs are ready; never, if one comes in a later stage. */
function readyTime(task: Task, stage: number, { stages, finish }: Placement): number {
  let time = 0;
  for (const source of task.sources) {
    if (resultStage(source, stages[source.index]) > stage) return Infinity;
    if (stages[source.index] === stage) time = Math.max(time, finish[source.index]);
  }
  return time;
}

/** The first stage that each task can stand in, and how many stages that takes. */
function soonest(graph: TaskGraph, period: number): { stages: number[]; count: number } {
  const placement = emptyPlacement(graph);
  const { stages, finish } = placement;
  let count = 1;
  for (const task of graph.tasks) {
    let stage = 0;
    for (const source of task.sources) stage = Math.max(stage, resultStage(source, stages[source.index]));
    const end = readyTime(task, stage, placement) + task.delay;
    const fits = end <= period + TOLERANCE;
    stages[task.index] = fits ? stage : ++stage;
    finish[task.index] = fits ? end : task.delay;
    count = Math.max(count, Math.max(stage + 1, resultStage(task, stage)));
  }
  return { stages, count };
}

/** The fewest stages that keep each within `period`, which must hold the slowest task. */
export const stagesNeeded = (graph: TaskGraph, period: number): number => soonest(graph, period).count;

/** The last stage that each task can stand in. */
function deadlines({ tasks }: TaskGraph, period: number, latency: number): number[] {
  const stages = tasks.map(() => 0);
  const remaining = tasks.map(() => 0);
  for (const task of tasks.toReversed()) {
    let stage = latency - Math.max(1, resultStage(task, 0));
    for (const user of task.users) stage = Math.min(stage, stages[user.index] - resultStage(task, 0));
    let after = 0;
    for (const user of task.users) if (stages[user.index] === stage) after = Math.max(after, remaining[user.index]);
    if (after + task.delay > period + TOLERANCE) [stage, after] = [stage - 1, 0];
    stages[task.index] = task.cells[0].operation.op === 'input' ? 0 : stage;
    remaining[task.index] = after + task.delay;
  }
  return stages;
}

/** Of the tasks that may stand in this stage or a later one, those to keep here so that the fewest bits cross. */
function narrowestCut(optional: readonly Task[], isPlaced: (task: Task) => boolean, buses: readonly Bus[]): Set<Task> {
  const { SOURCE, SINK } = FlowNetwork;
  const network = new FlowNetwork();
  const nodes = new Map(optional.map((task) => [task, network.addNode()]));
  const nodeOf = (task: Task): number => nodes.get(task) ?? (isPlaced(task) ? SOURCE : SINK);
  for (const task of optional)
    for (const source of task.sources) network.addEdge(nodeOf(task), nodeOf(source), Infinity);
  for (const { source, users, toOutput, bits } of buses) {
    if (!nodes.has(source) && !users.some((user) => nodes.has(user))) continue;
    // The bus is paid for once, however many of its users come later.
    const crossing = network.addNode();
    network.addEdge(nodeOf(source), crossing, bits);
    for (const user of users) network.addEdge(crossing, nodeOf(user), Infinity);
    if (toOutput) network.addEdge(crossing, SINK, Infinity);
  }
  const side = network.sourceSide();
  return new Set(optional.filter((task) => side[nodeOf(task)]));
}

/**
 * Fills `latency` stages of at most `period` each, one boundary after another, each at the narrowest cut that leaves
 * the rest feasible. Where registers hold their value (`holding`), one that is already paid for costs nothing more.
 */
export function place(graph: TaskGraph, period: number, latency: number, holding: boolean): Placement {
  const [earliest, deadline] = [soonest(graph, period).stages, deadlines(graph, period, latency)];
  const placement = emptyPlacement(graph);
  const { stages, finish } = placement;
  let waiting = graph.tasks;

  for (let stage = 0; stage < latency && waiting.length > 0; stage++) {
    const possible = waiting.filter((task) => {
      if (earliest[task.index] > stage) return false;
      finish[task.index] = readyTime(task, stage, placement) + task.delay;
      if (finish[task.index] <= period + TOLERANCE) stages[task.index] = stage;
      return stages[task.index] === stage;
    });
    const optional = possible.filter(({ index }) => deadline[index] > stage);
    if (optional.length > 0) {
      const charged = graph.buses.filter(({ source }) => !holding || (stages[source.index] === stage && !source.loop));
      const kept = narrowestCut(optional, ({ index }) => stages[index] <= stage, charged);
      for (const task of optional) if (!kept.has(task)) stages[task.index] = Infinity;
    }
    waiting = waiting.filter(({ index }) => stages[index] > stage);
  }
  return placement;
}
