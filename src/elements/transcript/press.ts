import { windowOf } from '../../dom/windows.js';

/** A menu can take the pointer's release, as can another window. */
const ENDINGS = ['pointerup', 'pointercancel', 'contextmenu'];

/** Listens for `pointerdown`, and knows for how long the pointer then stays down, wherever it goes. */
export class Press {
  #listening?: AbortController;
  readonly #onRelease: (hasSelected: boolean) => void;

  constructor(onRelease: (hasSelected: boolean) => void) {
    this.#onRelease = onRelease;
  }

  get isDown(): boolean {
    return !!this.#listening;
  }

  handleEvent(event: Event): void {
    if ((event as PointerEvent).button !== 0) return;
    this.forget();
    const page = windowOf(event.currentTarget as Node);
    const selectedText = (): string => String(page.getSelection() ?? '');
    const before = selectedText();
    const release = (): void => {
      const after = selectedText();
      this.forget();
      this.#onRelease(!!after && after !== before);
    };
    const { signal } = (this.#listening = new AbortController());
    for (const type of ENDINGS) page.addEventListener(type, release, { capture: true, signal });
    page.addEventListener('blur', release, { signal });
  }

  forget(): void {
    this.#listening?.abort();
    this.#listening = undefined;
  }
}
