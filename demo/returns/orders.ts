export const ORDERS = [
  { number: 'A-1042', product: 'Linen table lamp', daysAgo: 3 },
  { number: 'A-1017', product: 'Stoneware vase', daysAgo: 12 },
  { number: 'A-0731', product: 'Oak chair', daysAgo: 95 },
];

export const REASONS = ['It arrived damaged', 'I changed my mind'];
export const DAYS_TO_RETURN = 30;

export type Order = (typeof ORDERS)[number];

export function findOrder(form: URLSearchParams): Order | undefined {
  return ORDERS.find(({ number }) => number === form.get('order'));
}

/** What is wrong with a returns form, by the name of the field. */
export function problemsOf(form: URLSearchParams): { order?: string; reason?: string } {
  const order = findOrder(form);
  if (!order) return { order: 'You have no order with this number.' };
  if (order.daysAgo > DAYS_TO_RETURN) return { order: `This order is more than ${DAYS_TO_RETURN} days old.` };
  return REASONS.includes(form.get('reason') ?? '') ? {} : { reason: 'Choose a reason.' };
}
