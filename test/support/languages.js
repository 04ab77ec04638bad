/** The languages that ship besides English. */
export const TAGS = ['ar', 'de', 'es', 'fr', 'it', 'ja', 'ko', 'nl', 'pt', 'zh'];
