// What every test app has: its settings, which come in the URL, and a diary that outlives the page.
export const settings = JSON.parse(new URLSearchParams(location.search).get('settings'));

/** Each entry has a key of its own, since tabs write at the same time. */
export function log(...entry) {
  const time = String(Math.round((performance.timeOrigin + performance.now()) * 1000));
  localStorage.setItem(`diary ${settings.id} ${time} ${String(log.count++).padStart(6, '0')}`, JSON.stringify(entry));
}
log.count = 0;

window.diary = () => {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(`diary ${settings.id} `));
  return keys.sort().map((key) => JSON.parse(localStorage.getItem(key)));
};
