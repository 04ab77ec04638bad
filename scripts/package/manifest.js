// custom-elements.json, which editors and framework tools read.
import { create, ts } from '@custom-elements-manifest/analyzer';
import { litPlugin } from '@custom-elements-manifest/analyzer/src/features/framework-plugins/lit/lit.js';
import { optionsOf } from './members.js';
import { declaration, packageJson } from './source.js';

const MODULE = packageJson.exports['.'].default.slice('./'.length);

/** The analyzer reads classes, and so misses the properties that come from the tables of options. */
const optionTables = {
  name: 'option-tables',
  moduleLinkPhase({ moduleDoc }) {
    const element = moduleDoc.declarations.find(({ customElement }) => customElement);
    const options = ['OPTIONS', 'VIEW_OPTIONS'].flatMap(optionsOf);
    element.members = [...options, ...element.members.filter(({ privacy }) => privacy !== 'private')];
    element.attributes = options
      .filter(({ attribute }) => attribute)
      .map(({ attribute, name, description, type }) => ({ name: attribute, fieldName: name, description, type }));
  },
};

export function manifest() {
  const { text } = declaration('AgentChat').getSourceFile();
  // The element is defined by the entry, and users import it from there.
  const entry = `${text}\ncustomElements.define('agent-chat', AgentChat);`;
  const modules = [ts.createSourceFile(MODULE, entry, ts.ScriptTarget.Latest, true)];
  return { ...create({ modules, plugins: [...litPlugin(), optionTables] }), schemaVersion: '2.1.0' };
}

/** `<agent-chat>`, as a declaration of the manifest. */
export function describeElement() {
  return manifest().modules[0].declarations.find(({ customElement }) => customElement);
}
