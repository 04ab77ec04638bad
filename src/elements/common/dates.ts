export function isToday(date: Date): boolean {
  return date.toDateString() === new Date().toDateString();
}

/** The time of day, with the date unless that is today. */
export function formatTime(date: Date, locale?: string): string {
  return date.toLocaleString(locale, { dateStyle: isToday(date) ? undefined : 'medium', timeStyle: 'short' });
}
