/** `structuredClone` for plain data, which is all that may be stored or posted. The real one is ten times slower. */
export function copy(value) {
  if (typeof value === 'function') throw new TypeError('A function cannot be stored or posted.');
  if (typeof value !== 'object' || !value) return value;
  if (Array.isArray(value)) return value.map(copy);
  if (Object.getPrototypeOf(value) !== Object.prototype)
    throw new TypeError('Only plain data may be stored or posted.');
  // Spreading keeps an own key named `__proto__` as data.
  const result = { ...value };
  for (const key in result) result[key] = copy(result[key]);
  return result;
}
