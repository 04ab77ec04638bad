// A plain form with no script and no tool of its own. The agent operates it through the attribute `site-tools`.
import { escapeUTF8 as escape } from 'entities';
import { SHOP_LINKS, SHOP_PAGE } from '../shop/pages.js';
import type { Page } from '../site/pages.js';
import { DAYS_TO_RETURN, findOrder, ORDERS, problemsOf, REASONS } from './orders.js';

function renderOrders(): string {
  const rows = ORDERS.map(
    ({ number, product, daysAgo }) => `<tr><td>${number}</td><td>${product}</td><td>${daysAgo} days ago</td></tr>`,
  );
  const head = '<tr><th>Order</th><th>Product</th><th>Delivered</th></tr>';
  return `<table class="orders"><caption>Your orders</caption>${head}${rows.join('')}</table>`;
}

/** `control` is given the attributes that tie it to its label and its problem. */
function renderField(name: string, label: string, problem: string | undefined, control: (a: string) => string): string {
  const marks = problem ? ` aria-invalid="true" aria-describedby="${name}-problem"` : '';
  const note = problem ? `<p id="${name}-problem">${problem}</p>` : '';
  return `<label for="${name}">${label}</label>${control(`id="${name}" name="${name}" required${marks}`)}${note}`;
}

function renderForm(sent: URLSearchParams): string {
  const problems = sent.has('order') ? problemsOf(sent) : {};
  const options = REASONS.map((reason) => `<option${reason === sent.get('reason') ? ' selected' : ''}>${reason}`);
  const order = (attributes: string): string =>
    `<input ${attributes} pattern="A-[0-9]{4}" placeholder="A-0000" value="${escape(sent.get('order') ?? '')}">`;
  const reason = (attributes: string): string =>
    `<select ${attributes}><option value="">Choose one${options.join('')}</select>`;
  return `${SHOP_LINKS}${renderOrders()}
<form class="returns" method="post" action="/returns">
  ${renderField('order', 'Order number', problems.order, order)}
  ${renderField('reason', 'Reason', problems.reason, reason)}
  <button>Book the return</button>
</form>`;
}

function renderBooking(sent: URLSearchParams): string {
  const order = findOrder(sent);
  const words = order ? `A courier collects the ${order.product} of order ${order.number} tomorrow.` : '';
  return `${SHOP_LINKS}<p>${words}</p>`;
}

export const RETURNS_PAGES: Page[] = [
  {
    ...SHOP_PAGE,
    path: '/returns',
    isUnlisted: true,
    heading: 'Return an order',
    lead: `You have ${DAYS_TO_RETURN} days. This is a plain form, which the agent reads and fills in as you would.`,
    article: renderForm,
  },
  {
    ...SHOP_PAGE,
    path: '/returns/booked',
    isUnlisted: true,
    heading: 'Your return is booked',
    lead: 'Nothing was sold, so nobody will come.',
    article: renderBooking,
  },
];
