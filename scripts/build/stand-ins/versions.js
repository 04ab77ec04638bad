// Takes the place of src/engine/drive/versions.ts in the worker of a protocol that keeps one version of each turn.
export const hasVersions = () => false;
export const changeVersion = () => {};
export const readVersion = () => [];
export const withHiddenRuns = ({ turns }) => turns;
export const refuseLateEdit = () => {};
export const isServerElsewhere = () => false;
