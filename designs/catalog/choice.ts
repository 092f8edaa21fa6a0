import { closest, distance } from 'fastest-levenshtein';
import { RequestError } from '../../dsl/index.js';

const LONGEST_SHOWN = 40;

/** The choice that a user most likely meant: one that begins with their word, or is a slip or two away. */
export function suggestion(word: string, choices: readonly string[]): string | undefined {
  const nearest = closest(word, choices);
  const begun =
    word.length > 1 ? choices.find((choice) => choice.startsWith(word) || choice.endsWith(word)) : undefined;
  return distance(word, nearest) <= 1 ? nearest : (begun ?? (distance(word, nearest) <= 2 ? nearest : undefined));
}

/** A message that suggests a choice and lists them all. */
export function unknownChoice(what: string, value: string, choices: readonly string[]): string {
  const shown = String(value).slice(0, LONGEST_SHOWN);
  const bare = (word: string): string => word.toLowerCase().replace(/[-_]/g, '');
  const meant = choices.find((choice) => bare(choice) === bare(shown)) ?? suggestion(shown.toLowerCase(), choices);
  return `unknown ${what} ${JSON.stringify(shown)}${meant ? `; did you mean ${meant}?` : '.'} The choices are ${choices.join(', ')}`;
}

/** `value`, if it is one of `choices`. */
export function oneOf<T extends string>(what: string, value: string, choices: readonly T[]): T {
  const found = choices.find((choice) => choice === value);
  if (found === undefined) throw new RequestError(unknownChoice(what, value, choices));
  return found;
}
