// Takes the place of src/engine/turn/page-calls.ts in the worker of a protocol that carries nothing from the page.
export const pageCapabilitiesOf = () => ({});
export const pageFieldsOf = () => ({});
export const takePageCalls = () => false;
export const withPageCalls = (table) => table;
