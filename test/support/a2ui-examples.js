import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('schemas/catalogs/basic/examples/', import.meta.resolve('@a2ui/web_core/v0_9'));

/** The example surfaces of the installed `@a2ui/web_core`, as `{ name, messages }`. */
export const EXAMPLES = readdirSync(FOLDER).map((file) => ({
  name: file.replace('.json', ''),
  messages: JSON.parse(readFileSync(new URL(file, FOLDER), 'utf8')).messages,
}));
