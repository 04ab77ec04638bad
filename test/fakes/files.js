/** A picture of that name. */
export const attachment = (name) => ({ name, type: 'image/png', size: 3 });

// Node has no FileReader, and its own way to read a file does not follow a fake clock.
globalThis.FileReader ??= class {
  result = 'data:image/png;base64,QUJD';

  readAsDataURL() {
    queueMicrotask(() => this.onload());
  }
};
