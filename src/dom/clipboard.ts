import { windowOf } from './windows.js';

/** Resolves with whether it worked. Only the window of `source`, where the person pressed, may use the clipboard. */
export async function copyText(text: string, source: Node): Promise<boolean> {
  const view = windowOf(source);
  try {
    await view.navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Plain HTTP has no clipboard API, and a frame may be denied it.
    const supply = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    view.addEventListener('copy', supply, true);
    const copied = view.document.execCommand('copy');
    view.removeEventListener('copy', supply, true);
    return copied;
  }
}
