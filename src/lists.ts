/** What `make` gives for 0 to `count` - 1. `Array.from` takes ten times as long, which shows on short inputs. */
export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}
