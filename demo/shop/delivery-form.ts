// A form as A2UI messages. The chat draws it, checks it and keeps what is typed, with no code in the shop's pages.
const surfaceId = 'delivery';
const version = 'v0.9';

const bound = (field: string): object => ({ path: `/${field}` });
const required = (field: string): object => ({ call: 'required', args: { value: bound(field) } });
const IS_POSTCODE = { call: 'regex', args: { value: bound('postcode'), pattern: '^\\d{4,5}$' } };
const FIELDS = ['name', 'street', 'postcode', 'speed'];

function textField(id: string, label: string, condition: object, message: string): object {
  return { id, component: 'TextField', label, value: bound(id), checks: [{ condition, message }] };
}

const components = [
  { id: 'root', component: 'Card', child: 'form' },
  { id: 'form', component: 'Column', children: ['title', ...FIELDS, 'confirm'] },
  { id: 'title', component: 'Text', variant: 'h3', text: 'Delivery' },
  textField('name', 'Name', required('name'), 'Say who it is for.'),
  textField('street', 'Street and number', required('street'), 'Say where it goes.'),
  textField('postcode', 'Postcode', IS_POSTCODE, 'A postcode has four or five digits.'),
  {
    id: 'speed',
    component: 'ChoicePicker',
    label: 'When',
    displayStyle: 'chips',
    value: bound('speed'),
    options: [
      { label: 'This week', value: 'this week' },
      { label: 'Tomorrow, €6', value: 'tomorrow' },
    ],
  },
  {
    id: 'confirm',
    component: 'Button',
    variant: 'primary',
    child: 'confirm-words',
    checks: [
      {
        condition: { call: 'and', args: { values: [required('name'), required('street'), IS_POSTCODE] } },
        message: 'Fill in the address first.',
      },
    ],
    action: { event: { name: 'deliver', context: Object.fromEntries(FIELDS.map((field) => [field, bound(field)])) } },
  },
  { id: 'confirm-words', component: 'Text', text: 'Deliver here' },
];

export const DELIVERY_FORM = [
  {
    version,
    createSurface: { surfaceId, catalogId: 'https://a2ui.org/specification/v0_9/catalogs/basic/catalog.json' },
  },
  { version, updateComponents: { surfaceId, components } },
  { version, updateDataModel: { surfaceId, value: { speed: ['this week'] } } },
];
