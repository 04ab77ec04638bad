import { expect } from 'chai';
import { wrapTab } from '../../../src/elements/launcher/tab-order.js';

describe('Tab in a panel that covers the page', () => {
  let host;
  afterEach(() => host.remove());

  /** A panel with one button between two slots, as the chat has for the host's own elements. */
  function mount(slotted) {
    host = document.body.appendChild(document.createElement('div'));
    host.setHTMLUnsafe(slotted);
    const root = host.attachShadow({ mode: 'open' });
    root.innerHTML = '<div><slot name="header"></slot><button>Send</button><slot name="footer"></slot></div>';
    const panel = root.firstElementChild;
    panel.addEventListener('keydown', (event) => wrapTab(event, panel));
    return panel.querySelector('button');
  }

  /** Says where the panel put the focus, or that it left the key to the browser. */
  function pressTab(element, shiftKey = false) {
    element.focus();
    const event = new KeyboardEvent('keydown', {
      key: 'Tab',
      shiftKey,
      bubbles: true,
      composed: true,
      cancelable: true,
    });
    if (element.dispatchEvent(event)) return 'left to the browser';
    let focused = document.activeElement;
    while (focused.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
    return focused.textContent;
  }

  const component = (slot, content) =>
    `<span slot="${slot}"><template shadowrootmode="open">${content}</template></span>`;

  it('reaches the controls in the shadow root of a slotted element', () => {
    const send = mount(component('footer', '<a href="/terms">Terms</a><button>Help</button>'));
    const [terms, help] = host.firstElementChild.shadowRoot.children;
    expect([send, terms, help].map((stop) => pressTab(stop))).to.eql([
      'left to the browser',
      'left to the browser',
      'Send',
    ]);
    expect(pressTab(send, true)).to.equal('Help');
  });

  it('goes round to such a control at the start', () => {
    const send = mount(component('header', '<button>Menu</button>'));
    expect(pressTab(send)).to.equal('Menu');
    expect(pressTab(host.firstElementChild.shadowRoot.firstElementChild, true)).to.equal('Send');
  });

  it('passes over controls that cannot take the focus', () => {
    const attributes = ['disabled', 'hidden', 'inert', 'tabindex="-1"', 'style="visibility: hidden"'];
    const send = mount(attributes.map((attribute) => `<button slot="footer" ${attribute}>No</button>`).join(''));
    expect(pressTab(send)).to.equal('Send');
  });
});
