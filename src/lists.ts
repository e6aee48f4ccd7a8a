/** What `make` gives for 0 to `count` - 1. `Array.from` takes ten times as long, which shows on short inputs. */
export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}

/** Where `windows` windows start, spread over `length` places by steps of the golden ratio, to avoid any period. */
export function spread(length: number, windows: number, window: number): number[] {
  const spare = Math.max(0, length / windows - window);
  const last = Math.max(0, length - window);
  return times(windows, (i) =>
    Math.min(last, Math.floor((i * length) / windows + spare * (((i + 1) * 0.618034) % 1))),
  );
}

export function least<Item>(items: Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}

export function sum<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((total, item) => total + measure(item), 0);
}

/** The number with this share of the others below it. */
export function quantile(numbers: ArrayLike<number>, share: number): number {
  return new Float64Array(numbers).sort()[Math.floor(share * (numbers.length - 1))];
}
