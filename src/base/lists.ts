/** What `make` gives for 0 to `count` - 1. `Array.from` takes ten times as long, which shows on short inputs. */
export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}

/** Fractions that fall in with no period: the steps of the golden ratio. `% 1` would take ten times as long. */
export function scatter(index: number): number {
  return index * 0.618034 - Math.floor(index * 0.618034);
}

/** Where `windows` windows start, scattered over `length` places. */
export function spread(length: number, windows: number, window: number): number[] {
  const spare = Math.max(0, length / windows - window);
  const last = Math.max(0, length - window);
  return times(windows, (i) => Math.min(last, Math.floor((i * length) / windows + spare * scatter(i + 1))));
}

export function least<Item>(items: Item[], cost: (item: Item) => number): Item {
  let [best, lowest] = [0, Infinity];
  for (let index = 0; index < items.length; index++) {
    const price = cost(items[index]);
    if (price < lowest) [best, lowest] = [index, price];
  }
  return items[best];
}

export function sum<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((total, item) => total + measure(item), 0);
}

/** The number with this share of the others below it. */
export function quantile(numbers: ArrayLike<number>, share: number): number {
  return new Float64Array(numbers).sort()[Math.floor(share * (numbers.length - 1))];
}
