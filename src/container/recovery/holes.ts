/** The lost stretches of the bytes that copies may refer to. They are added in order, and may overlap. */
export class Holes {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  add(start: number, end: number): void {
    if (end === start) return;
    const last = this.ends.at(-1) ?? -1;
    if (last >= start) this.ends.pop();
    else this.starts.push(start);
    this.ends.push(Math.max(last, end));
  }

  /** The holes that overlap a stretch, clipped to it. */
  within(from: number, to: number): [start: number, end: number][] {
    let [low, high] = [0, this.ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.ends[middle] > from) high = middle;
      else low = middle + 1;
    }
    const found: [number, number][] = [];
    for (let index = low; this.starts[index] < to; index++)
      found.push([Math.max(from, this.starts[index]), Math.min(to, this.ends[index])]);
    return found;
  }
}
