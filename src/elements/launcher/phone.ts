/** Where a launcher's panel fills the screen. The styles of floating.ts repeat it. */
export const PHONE = '(max-width: 480px), (max-height: 480px)';
