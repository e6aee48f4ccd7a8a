/** What `make` gives for 0 to `count` - 1. `Array.from` takes ten times as long, which shows on short inputs. */
export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}

/** As `items.flatMap(make)`, which also takes ten times as long. */
export function flatMap<Item, Part>(
  items: readonly Item[],
  make: (item: Item, index: number) => readonly Part[],
): Part[] {
  const parts: Part[] = [];
  for (let index = 0; index < items.length; index++)
    for (const part of make(items[index], index)) parts.push(part);
  return parts;
}

/** Evenly scattered fractions with no period: the multiples of the golden ratio, modulo 1. `% 1` would take ten times as long. */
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
  let best = 0;
  let lowest = Infinity;
  for (let index = 0; index < items.length; index++) {
    const price = cost(items[index]);
    if (price < lowest) {
      best = index;
      lowest = price;
    }
  }
  return items[best];
}

export function sum<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += measure(item);
  return total;
}

/** The number with this share of the others below it. */
export function quantile(numbers: readonly number[], share: number): number {
  return nthSmallest(numbers, Math.floor(share * (numbers.length - 1)));
}

/** The number that would be at index `rank` if they were sorted. Hoare's selection finds it without sorting them all. */
export function nthSmallest(numbers: readonly number[], rank: number): number {
  const items = numbers.slice();
  for (let first = 0, last = items.length - 1; first < last; ) {
    const pivot = items[rank];
    let low = first;
    let high = last;
    while (low <= high) {
      while (items[low] < pivot) low++;
      while (items[high] > pivot) high--;
      if (low > high) break;
      const swapped = items[low];
      items[low++] = items[high];
      items[high--] = swapped;
    }
    if (high < rank) first = low;
    if (rank < low) last = high;
  }
  return items[rank];
}
