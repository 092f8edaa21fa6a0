import { Elaboration } from './elaboration.js';

/** Puts `suffix` behind every name given in `describe`, so that two copies of one circuit can be told apart. */
export function withNameSuffix<T>(suffix: string, describe: () => T): T {
  const elaboration = Elaboration.current;
  const outer = elaboration.nameSuffix;
  elaboration.nameSuffix = suffix + outer;
  const result = describe();
  elaboration.nameSuffix = outer;
  return result;
}
