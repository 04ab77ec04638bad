// Node finds no named exports in the package's main build. This one has them, and no declarations of its own.
declare module 'workbox-window/build/workbox-window.prod.mjs' {
  export { messageSW, Workbox } from 'workbox-window';
}
