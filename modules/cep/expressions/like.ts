const ANY_ONE = 0;
const ANY_RUN = 1;

/**
 * SQL's `like`: `_` is any one character, and `%` any run of them.
 * It is no regular expression, so no pattern takes longer than its length times the text's.
 */
export function likeMatcher(pattern: string, escape: string): (text: string) => boolean {
  const parts: (string | typeof ANY_ONE | typeof ANY_RUN)[] = [];
  for (let at = 0; at < pattern.length; at++) {
    const character = pattern[at];
    if (character === escape && at + 1 < pattern.length) parts.push(pattern[++at]);
    else parts.push(character === '_' ? ANY_ONE : character === '%' ? ANY_RUN : character);
  }
  return (text) => {
    let part = 0;
    let afterRun = -1;
    let runEnd = 0;
    for (let at = 0; at < text.length;) {
      if (parts[part] === ANY_RUN) {
        afterRun = ++part;
        runEnd = at;
      } else if (parts[part] === ANY_ONE || parts[part] === text[at]) {
        part++;
        at++;
      } else if (afterRun < 0) return false;
      else {
        part = afterRun;
        at = ++runEnd;
      }
    }
    while (parts[part] === ANY_RUN) part++;
    return part === parts.length;
  };
}
