// What the shop's agent says without a tool: product cards, a delivery form, and its replies to those.
import { z } from 'zod';
import type { DataChunk } from '../server/agent.js';
import { PRODUCTS, search } from './catalog.js';
import { DELIVERY_FORM } from './delivery-form.js';
import { readWish } from './wish.js';

export interface Reply {
  words: string;
  parts: DataChunk[];
}

/** The chat writes a card's or a form's data after the visitor's words. */
const SENT_DATA = /\n\n<data name="\w+">\n(.*)\n<\/data>$/;

const Address = z.object({ name: z.string(), street: z.string(), postcode: z.string(), speed: z.array(z.string()) });
const Delivery = z.object({ action: z.object({ context: Address }) });
const Choice = z.object({ sku: z.string() });

const suggest = (...data: string[]): DataChunk => ({ type: 'data-suggestions', data });

export const NEXT_STEPS = suggest('Arrange delivery', 'Show me the lamps', 'Return my lamp, it arrived broken');

function dataIn(message: string): unknown {
  try {
    return JSON.parse(SENT_DATA.exec(message)?.[1] ?? 'null');
  } catch {
    // A visitor can type anything, and then it is only words.
    return null;
  }
}

function replyToData(data: unknown): Reply | undefined {
  const address = Delivery.safeParse(data).data?.action.context;
  if (address) {
    const { name, street, postcode, speed } = address;
    const words = `If this were a real shop, it would reach ${name} at ${street}, ${postcode}, ${speed.join()}.`;
    return { words, parts: [suggest('Show me the lamps')] };
  }
  const product = PRODUCTS.find(({ sku }) => sku === Choice.safeParse(data).data?.sku);
  return product && { words: `${product.about} It costs €${product.price}.`, parts: [NEXT_STEPS] };
}

function showProducts(message: string): Reply | undefined {
  const wish = /^\s*show\b/i.test(message) ? readWish(message) : undefined;
  const products = wish ? search(new URLSearchParams({ q: wish.query, max: `${wish.maxPrice ?? ''}` })) : [];
  if (!products.length) return undefined;
  const cards: DataChunk = { type: 'data-products', data: products };
  return { words: 'Here is what the shop has.', parts: [cards, suggest('Arrange delivery', 'Show me the chairs')] };
}

/** Nothing, for a message that takes the page's tools. */
export function replyTo(message: string): Reply | undefined {
  const reply = replyToData(dataIn(message)) ?? showProducts(message);
  if (reply || !/\bdeliver/i.test(message)) return reply;
  const words = 'Where should it go? You can open other pages meanwhile, and the form keeps what you have typed.';
  return { words, parts: [{ type: 'data-a2ui', data: DELIVERY_FORM }] };
}
