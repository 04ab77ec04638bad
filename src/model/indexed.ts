/** Each item with its index. It stands in for an array's `entries`, which Prototype.js replaces or deletes. */
export function indexed<Item>(items: readonly Item[]): [index: number, item: Item][] {
  return items.map((item, index) => [index, item]);
}
