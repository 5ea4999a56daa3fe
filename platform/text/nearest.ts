import { distance } from 'fastest-levenshtein';

/** Longer text is no typo of a name, and costs time to compare. */
const MAX_NAME_LENGTH = 200;
const MAX_LISTED = 12;

export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  let best: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** The end of a message about an unknown name: the nearest name, or else the choice. */
export function hint(name: string, candidates: Iterable<string>): string {
  const all = [...new Set(candidates)];
  const best = nearest(name, all);
  if (best !== undefined) return `; did you mean ${best}?`;
  if (all.length === 0) return '';
  return `; there ${all.length === 1 ? 'is' : 'are'} ${all.slice(0, MAX_LISTED).join(', ')}${all.length > MAX_LISTED ? ', …' : ''}`;
}
