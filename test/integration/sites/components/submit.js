/** Posts a framework's own state, which has a value only if the field's events reached it. Then it loads `next`. */
export async function submit(state, next) {
  await fetch(location.pathname, { method: 'POST', body: JSON.stringify(state) });
  location.assign(next);
}
