/** Text for HTML or XML, safe between tags and inside a quoted attribute. */
export const escapeMarkup = (text: string): string =>
  text.replace(/[&<>"'\n]/g, (character) => `&#${character.charCodeAt(0)};`);
