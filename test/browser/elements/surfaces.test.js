// A2UI surfaces. test/e2e/ui/surface-examples.e2e.js draws the published examples.
import { expect } from 'chai';
import {
  a2ui,
  button,
  call,
  column,
  create,
  field,
  put,
  remove,
  sentData,
  setData,
  surface,
  text,
} from '../../support/a2ui.js';
import { PIXEL } from '../../support/pixel.js';
import { until } from '../../support/until.js';
import { mountRun, untilEql } from './support.js';

const NOTE = 'This cannot be shown.';

async function mountSurface(messages, properties) {
  const { view, run } = await mountRun(properties);
  run.emit(a2ui(messages)).finish();
  await view.button('Regenerate');
  await view.find('.a2 > *');
  return view;
}

function type(input, value) {
  input.focus();
  input.value = value;
  input.dispatchEvent(new Event('input', { bubbles: true }));
}

const wordsOf = (view) => view.all('.a2 .a2-text').map(({ innerText }) => innerText);

async function sentBy(view, name) {
  await view.click(name);
  const { body, run } = await view.request(1);
  return { ...sentData(body.messages.at(-1).parts[0].text), run };
}

describe('a surface', () => {
  it('grows as it streams, while a field keeps its node, its focus and its text', async () => {
    const { view, run } = await mountRun();
    const first = [create(), put([column('root', ['title', 'Name', 'echo']), field('Name')])];
    run.emit(a2ui(first));
    const input = await view.find('.a2 input');
    type(input, 'Ana');
    const echo = text('echo', call('formatString', { value: 'Hello, ${/Name}${/mark}' }));
    run.emit(a2ui([...first, put([text('title', '**Who** are you?')])]));
    run.emit(a2ui([put([echo]), setData('/', { Name: '', mark: '!' })], 'more')).finish();
    await untilEql(() => wordsOf(view), ['Who are you?', 'Hello, Ana!']);
    expect([view.element.shadowRoot.activeElement, input.value, view.errors]).to.eql([input, 'Ana', []]);
  });

  it('sends what every kind of input holds, with paths relative to a list’s item', async () => {
    const options = ['Red', 'Green', 'Blue'].map((label) => ({ label, value: label.toLowerCase() }));
    const bound = (id, component, more) => ({ id, component, label: id, value: { path: `/${id}` }, ...more });
    const view = await mountSurface(
      surface(
        [
          bound('gift', 'CheckBox'),
          bound('one', 'ChoicePicker', { options }),
          bound('many', 'ChoicePicker', { options, variant: 'multipleSelection', filterable: true }),
          bound('size', 'Slider', { max: 10 }),
          bound('day', 'DateTimeInput', { enableDate: true }),
          [
            { id: 'list', component: 'List', children: { componentId: 'item', path: '/items' } },
            column('item', ['note', 'Order']),
            field('note', { value: { path: 'note' }, variant: 'longText' }),
            ...button('Order', { sku: { path: 'sku' }, note: { path: 'note' }, fixed: 1 }),
          ],
        ],
        { one: ['red'], many: ['red'], day: '2026-05-01T10:00:00Z', items: [{ sku: 'oak' }, { sku: 'ash' }] },
        { sendDataModel: true },
      ),
    );
    expect(view.all('[type=date]')[0].value).to.equal('2026-05-01');
    type(view.all('[type=search]')[0], 'bl');
    const boxes = view.all('.a2 [type=checkbox]').filter((box) => box.checkVisibility());
    for (const input of [...boxes, view.all('[type=radio]')[1]]) input.click();
    type(view.all('[type=range]')[0], '7');
    type(view.all('[type=date]')[0], '2026-06-02');
    type(view.all('.a2 textarea')[1], 'No box');
    const { said, name, data } = await sentBy(view, 'Order');
    expect([said, name, data.version]).to.eql(['Order', 'a2ui', 'v0.9']);
    const context = { sku: 'ash', note: 'No box', fixed: 1 };
    const { timestamp } = data.action;
    expect(data.action).to.eql({ name: 'order', surfaceId: 's', sourceComponentId: 'Order', context, timestamp });
    const items = [{ sku: 'oak' }, { sku: 'ash', note: 'No box' }];
    expect(data.dataModel).to.eql({
      gift: true,
      one: ['green'],
      many: ['red', 'blue'],
      size: 7,
      day: '2026-06-02',
      items,
    });
  });

  it('holds a button back until its checks pass, and a field speaks once the visitor tries to go on', async () => {
    const checks = (message) => [{ condition: call('email', { value: { path: '/Mail' } }), message }];
    const view = await mountSurface(
      surface([
        field('Mail', { checks: checks('Not an address') }),
        field('Code', { validationRegexp: '^\\d\\-\\d$' }),
        button('Join', {}, { checks: checks('Address first') }),
      ]),
    );
    const failures = () => view.all('.a2-failure').map(({ textContent }) => textContent);
    const [mail, code] = view.all('.a2 input');
    expect(failures()).to.eql([]);
    await view.untilShown('Address first');
    type(code, '12');
    (await view.button('Join')).click();
    expect(failures()).to.eql(['Not an address', 'This is not in the right format.']);
    type(mail, 'ana@example.com');
    type(code, '1-2');
    expect(failures()).to.eql([]);
    (await sentBy(view, 'Join')).run.finish('Welcome.');
    await view.untilShown('Welcome.');
    expect(view.all('.user')).to.have.length(2);
  });

  it('is changed and then deleted by later answers', async () => {
    const view = await mountSurface(surface([field('Name'), text('state', { path: '/state' }), button('Save')]));
    type(view.all('.a2 input')[0], 'Ana');
    const { run } = await sentBy(view, 'Save');
    run.emit(a2ui([setData('/', { state: 'Saved' })]));
    await untilEql(() => [wordsOf(view), view.all('.a2 input')[0].value], [['Saved'], '']);
    run.emit(a2ui([remove()], 'gone')).finish('Done.');
    await untilEql(() => view.all('.a2 > *'), []);
    expect(view.errors).to.eql([]);
  });

  it('has tabs that arrow keys move through, and a modal that opens without a message', async () => {
    const tabs = ['One', 'Two'].map((title) => ({ title, child: title }));
    const view = await mountSurface(
      surface([
        [{ id: 'tabs', component: 'Tabs', tabs }, text('One', 'First'), text('Two', 'Second')],
        [{ id: 'modal', component: 'Modal', trigger: 'More', content: 'Agree' }, ...button('More'), ...button('Agree')],
      ]),
    );
    (await view.button('One')).dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft', bubbles: true }));
    expect(view.all('[role=tabpanel]').map(({ hidden }) => hidden)).to.eql([true, false]);
    expect(view.element.shadowRoot.activeElement.textContent).to.equal('Two');
    await view.click('More');
    const dialog = await view.find('dialog:modal');
    expect((await sentBy(view, 'Agree')).said).to.equal('Agree');
    await until(() => !dialog.open, 'the dialog to close');
  });

  it('follows Markdown’s rules for pictures and links', async () => {
    const image = (id, url) => ({ id, component: 'Image', url, description: id });
    const link = (id, url) => button(id, {}, { action: { functionCall: call('openUrl', { url }) } });
    const messages = surface([
      image('inline', `data:image/png;base64,${PIXEL}`),
      image('remote', call('formatString', { value: '/docs/shop.png?${/Name}' })),
      image('script', 'javascript:void 0'),
      { id: 'film', component: 'Video', url: '/film.webm' },
      field('Name'),
      link('Terms', '/terms'),
      link('Run', 'javascript:void 0'),
      text('html', '<img src="/x.png"> [go](javascript:void(0))'),
    ]);
    const view = await mountSurface(messages);
    const loaded = () => view.all('.a2 :is(img, video, a)').map(({ alt }) => alt);
    expect(loaded()).to.eql(['inline']);
    await view.click(`Load image (${location.host}): remote`);
    expect(loaded()).to.eql(['inline', 'remote']);
    type(view.all('.a2 input')[0], 'secret');
    expect(loaded()).to.eql(['inline']);

    const { open } = window;
    const opened = [];
    window.open = (...given) => opened.push(given);
    for (const name of ['Terms', 'Run']) (await view.button(name)).click();
    window.open = open;
    expect(opened).to.eql([['/terms', '_blank', 'noopener,noreferrer']]);
    view.element.imageOrigins = location.origin;
    await view.find('.a2 video');
  });

  const CROOKED = {
    'a key that is too large for a list': ['/qty/48213', {}, { qty: { 48213: '2' } }],
    'a key of a text': ['/address/city', { address: '' }, { address: { city: '2' } }],
    'a named key of a list': ['/items/a~1b', { items: ['x'] }, { items: { 0: 'x', 'a/b': '2' } }],
  };
  for (const [name, [path, given, dataModel]] of Object.entries(CROOKED)) {
    it(`keeps and sends an entry at ${name}`, async () => {
      const list = [
        { id: 'list', component: 'List', children: { componentId: 't', path: '/items' } },
        text('t', 'Item'),
      ];
      const items = [field('f', { value: { path } }), list, button('Save', { typed: { path } })];
      const view = await mountSurface(surface(items, given, { sendDataModel: true }));
      const words = wordsOf(view);
      type(view.all('.a2 input')[0], '2');
      expect([view.all('.a2 input')[0]?.value, wordsOf(view)]).to.eql(['2', words]);
      const { data } = await sentBy(view, 'Save');
      expect([data.action.context, data.dataModel, view.errors]).to.eql([{ typed: '2' }, dataModel, []]);
    });
  }

  const UNUSABLE = {
    'is no template': [text('t', call('formatString', { value: { path: '/f' } })), '${'],
    'is shown too often': [[column('many', Array(30).fill('t')), text('t', { path: '/f' })], 'x '.repeat(10_000)],
  };
  for (const [name, [echo, typed]] of Object.entries(UNUSABLE)) {
    it(`keeps and sends an entry that ${name}`, async () => {
      const view = await mountSurface(surface([field('f'), echo, button('Save', { typed: { path: '/f' } })]));
      const [input] = view.all('.a2 input');
      type(input, typed);
      expect([input.isConnected, input.value === typed]).to.eql([true, true]);
      expect((await sentBy(view, 'Save')).data.action.context).to.eql({ typed });
    });
  }

  it('says why an action cannot be worked out, and stays', async () => {
    const context = { words: call('formatString', { value: { path: '/f' } }) };
    const view = await mountSurface(surface([field('f'), button('Save', context)]));
    type(view.all('.a2 input')[0], '${');
    expect(view.all('.a2 input')).to.have.length(1);
    await view.click('Save');
    await until(() => view.errors.length, 'the report');
    expect(view.errors[0].message).to.match(/action "save" was not sent/);
  });

  it('gives a click inside a button to the innermost control alone', async () => {
    const [outer] = button('Open', {}, { child: 'card' });
    const card = [{ id: 'card', component: 'Card', child: 'row' }, column('row', ['title', 'gift', 'Buy'])];
    const inside = [text('title', 'Lamp'), { id: 'gift', component: 'CheckBox', label: 'Gift' }, ...button('Buy')];
    const view = await mountSurface(surface([[outer, ...card, ...inside]]));
    view.all('.a2 .a2-option span')[0].click();
    const { data, run } = await sentBy(view, 'Buy');
    expect(data.action.name).to.equal('buy');
    run.finish('Bought.');
    await view.untilShown('Bought.');
    expect(view.all('.user')).to.have.length(2);
    view.all('.a2 .a2-card span')[0].click();
    const { body } = await view.request(2);
    expect(sentData(body.messages.at(-1).parts[0].text).data.action.name).to.equal('open');
  });

  it('only opens a modal whose trigger holds a button', async () => {
    const modal = { id: 'modal', component: 'Modal', trigger: 'row', content: 'Agree' };
    const view = await mountSurface(surface([[modal, column('row', ['More']), ...button('More'), ...button('Agree')]]));
    view.all('.a2-modal span')[0].click();
    await view.find('dialog:modal');
    expect((await sentBy(view, 'Agree')).said).to.equal('Agree');
  });

  it('lets only its field, checks and an action’s context read a secret', async () => {
    const pin = { path: '/pin' };
    const withPin = (start) => call('formatString', { value: `${start}\${/pin}` });
    const checks = [{ condition: call('length', { value: pin, min: 4 }), message: withPin('Too short') }];
    const messages = surface([
      field('pin', { variant: 'obscured' }),
      field('copy', { value: pin }),
      { id: 'picture', component: 'Image', url: withPin('/docs/shop.png?') },
      text('markdown', withPin('![](/docs/shop.png?x) ')),
      button('Link', {}, { action: { functionCall: call('openUrl', { url: withPin('/terms?') }) } }),
      [button('Pay', { pin }, { checks })[0], text('Pay-words', withPin('Pay'))],
    ]);
    const view = await mountSurface(messages, { imageOrigins: location.origin });
    const [secret, copy] = view.all('.a2 input');
    for (const typed of ['zq', 'zqzq']) {
      type(secret, typed);
      expect(view.all('.a2')[0].innerHTML).not.to.include('zq');
      expect([secret.value, copy.value]).to.eql([typed, '']);
    }

    const { open } = window;
    const opened = [];
    window.open = (url) => opened.push(url);
    (await view.button('Link')).click();
    window.open = open;
    const { said, data } = await sentBy(view, 'Pay');
    expect([opened, said, data.action.context]).to.eql([['/terms?'], 'Pay', { pin: 'zqzq' }]);
  });

  it('keeps its field and what was typed when the same answer sends it all again as another part', async () => {
    const { view, run } = await mountRun();
    const whole = (title) => ({ type: 'data-a2ui', data: surface([text('t', title), field('Name')], { Name: '' }) });
    run.emit(whole('First'));
    const input = await view.find('.a2 input');
    type(input, 'Ana');
    run.emit(whole('Second')).finish();
    await untilEql(() => wordsOf(view), ['Second']);
    expect(view.all('.a2 input').map(({ value }) => value)).to.eql(['Ana']);
    expect([view.element.shadowRoot.activeElement === input, view.errors]).to.eql([true, []]);
  });

  it('gives way to a renderer of its name', async () => {
    const { view, run } = await mountRun({ renderers: { a2ui: ({ data }) => `${data.length} messages` } });
    run.emit(a2ui(surface([text('t', 'Hello')]))).finish();
    await view.untilShown('3 messages');
    expect(view.all('.a2')).to.eql([]);
  });

  const chain = (length, copies) =>
    Array.from({ length }, (_, at) =>
      column(at ? `c${at}` : 'root', at < length - 1 ? Array(copies).fill(`c${at + 1}`) : []),
    );
  const repeated = { ...column('list'), children: { componentId: 't', path: '/items' } };
  const LONG = 'x'.repeat(100_000);
  const inList = (item, big) => surface([[repeated, { ...item, id: 't' }]], { big, items: Array(150).fill(0) });
  const big = { path: '/big' };
  const FAULTS = {
    'no list': [{}, /holds no list/],
    'another version': [[{ version: '1.0', createSurface: { surfaceId: 's' } }], /version "1.0"/],
    'no createSurface': [[put([text('root', 'Hello')])], /no createSurface/],
    'no root': [[create()], /no component "root"/],
    'components with no ids': [[create(), put([{ component: 'Text' }])], /each have an id/],
    'a circle': [[create(), put([column('root', ['a']), column('a', ['root'])])], /"root" is inside itself/],
    'a text that holds itself': [
      surface([text('t', call('formatString', { value: { path: '/t' } }))], { t: '${formatString(value: ${/t})}' }),
      /40 levels/,
    ],
    'deep nesting': [[create(), put(chain(41, 1))], /40 levels/],
    'a tree that doubles': [[create(), put(chain(35, 2))], /2000 components/],
    'a long text in a long list': [
      surface([[repeated, text('t', { path: '/t' })]], { t: 'x'.repeat(1000), items: Array(600).fill(0) }),
      /500000 characters/,
    ],
    'a long value in many fields': [inList(field('t', { value: big }), LONG), /500000 characters/],
    'a large object in many calls': [
      inList(text('t', call('required', { value: big })), { LONG }),
      /500000 characters/,
    ],
    'a long label in many choices': [
      inList({ component: 'ChoicePicker', options: big }, [{ label: LONG, value: 'x' }]),
      /500000 characters/,
    ],
    'a long URL in many pictures': [inList({ component: 'Image', url: big }, `/${LONG}`), /10000000 characters/],
    'a large component in a long list': [inList(field('t', { checks: Array(50_000).fill(0) })), /10000000 characters/],
    'a large object in many lists': [
      inList(
        { component: 'List', children: { componentId: 'none', ...big } },
        Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`k${at}`, 0])),
      ),
      /50000 bindings/,
    ],
    'a pattern that would hang': [surface([field('f', { validationRegexp: '^(a+)+$' })]), /not safe to run/],
    'a path into the prototype': [[create(), setData('/__proto__/x', 1)], /__proto__/],
    'an unknown function': [surface([text('t', call('constructor', {}))]), /"constructor"/],
    'an unknown component': [surface([{ id: 'x', component: 'toString' }]), /"toString" is no component/],
  };
  for (const [name, [messages, cause]] of Object.entries(FAULTS)) {
    it(`with ${name} shows a note, is reported once, and leaves the rest of the answer`, async () => {
      const { view, run } = await mountRun();
      const fine = [create({}, 'fine'), put([text('root', 'Still here')], 'fine')];
      run.emit(a2ui(messages), a2ui(fine, 'fine')).finish('The end.');
      for (const words of [NOTE, 'Still here', 'The end.']) await view.untilShown(words);
      await view.button('Regenerate');
      expect(view.errors).to.have.length(1);
      expect(view.errors[0].message).to.match(cause);
    });
  }
});
