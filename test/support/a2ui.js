// A2UI messages for tests.
const version = 'v0.9';
const catalogId = 'https://a2ui.org/specification/v0_9/catalogs/basic/catalog.json';

export const create = (more, surfaceId = 's') => ({ version, createSurface: { surfaceId, catalogId, ...more } });
export const put = (components, surfaceId = 's') => ({ version, updateComponents: { surfaceId, components } });
export const setData = (path, value, surfaceId = 's') => ({ version, updateDataModel: { surfaceId, path, value } });
export const remove = (surfaceId = 's') => ({ version, deleteSurface: { surfaceId } });

export const call = (name, args) => ({ call: name, args });
export const text = (id, value, more) => ({ id, component: 'Text', text: value, ...more });
export const column = (id, children) => ({ id, component: 'Column', children });
export const field = (id, more) => ({ id, component: 'TextField', label: id, value: { path: `/${id}` }, ...more });

/** A button and its words. */
export function button(id, context, more) {
  const action = { event: { name: id.toLowerCase(), context } };
  return [{ id, component: 'Button', child: `${id}-words`, action, ...more }, text(`${id}-words`, id)];
}

/** A surface whose root is a column of the first component of each item. */
export function surface(items, data = {}, more = {}) {
  const children = items.map((item) => [item].flat()[0].id);
  return [create(more), put([column('root', children), ...items.flat()]), setData('/', data)];
}

/** As a chunk of the AI SDK. The same id again replaces the part. */
export const a2ui = (data, id = 'ui') => ({ type: 'data-a2ui', id, data });

/** What a message's text says after the visitor's words. */
export function sentData(words) {
  const [, said, name, json] = /^([^]*)\n\n<data name="(.*)">\n(.*)\n<\/data>$/.exec(words);
  return { said, name, data: JSON.parse(json) };
}
