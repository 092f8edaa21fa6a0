/** A flow network, cut by Dinic's algorithm. */
export class FlowNetwork {
  static readonly SOURCE = 0;
  static readonly SINK = 1;

  private readonly edgesOf: number[][] = [[], []];
  /** Edges come in pairs, so that `edge ^ 1` is the way back. */
  private readonly heads: number[] = [];
  private readonly spare: number[] = [];

  addNode(): number {
    return this.edgesOf.push([]) - 1;
  }

  addEdge(from: number, to: number, capacity: number): void {
    if (from === to) return;
    this.edgesOf[from].push(this.heads.length);
    this.edgesOf[to].push(this.heads.length + 1);
    this.heads.push(to, from);
    this.spare.push(capacity, 0);
  }

  /** Which nodes lie on the source's side of the minimum cut that keeps the fewest there. */
  sourceSide(): boolean[] {
    for (;;) {
      const levels = this.levels();
      if (levels[FlowNetwork.SINK] < 0) return levels.map((level) => level >= 0);
      const tried = levels.map(() => 0);
      while (this.push(FlowNetwork.SOURCE, Infinity, levels, tried) > 0);
    }
  }

  private levels(): number[] {
    const levels = this.edgesOf.map((_, node): number => (node === FlowNetwork.SOURCE ? 0 : -1));
    const queue = [FlowNetwork.SOURCE];
    for (const node of queue) {
      for (const edge of this.edgesOf[node]) {
        if (this.spare[edge] === 0 || levels[this.heads[edge]] >= 0) continue;
        levels[this.heads[edge]] = levels[node] + 1;
        queue.push(this.heads[edge]);
      }
    }
    return levels;
  }

  private push(node: number, limit: number, levels: readonly number[], tried: number[]): number {
    if (node === FlowNetwork.SINK) return limit;
    for (const edges = this.edgesOf[node]; tried[node] < edges.length; tried[node]++) {
      const edge = edges[tried[node]];
      if (this.spare[edge] === 0 || levels[this.heads[edge]] !== levels[node] + 1) continue;
      const flow = this.push(this.heads[edge], Math.min(limit, this.spare[edge]), levels, tried);
      if (flow === 0) continue;
      this.spare[edge] -= flow;
      this.spare[edge ^ 1] += flow;
      return flow;
    }
    return 0;
  }
}
