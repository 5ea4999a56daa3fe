import { type Option, option } from '../../platform/container/option.ts';
import { UserError } from '../../platform/model/errors.ts';
import { RESERVED_SUBJECTS } from '../../platform/network/subjects.ts';
import { quote } from '../../platform/text/format.ts';

const MAX_SUBJECT_LENGTH = 255;
const WORD = /^[^\s\p{Cc}*>]+$/u;

export function subjectOption(use: 'publish' | 'subscribe'): Option<string> {
  return option.custom((subject) => {
    const isWildcard = (word: string, index: number, all: string[]): boolean =>
      use === 'subscribe' && (word === '*' || (word === '>' && index === all.length - 1));
    const isValid = subject.split('.').every((word, ...rest) => WORD.test(word) || isWildcard(word, ...rest));
    if (!isValid || subject.length > MAX_SUBJECT_LENGTH) {
      const wildcards = use === 'subscribe' ? '; a word may be "*", and the last one ">"' : ' and no wildcard';
      throw new UserError(
        `${quote(subject)} is no subject: write words with dots between them, and no spaces${wildcards}`,
      );
    }
    if (RESERVED_SUBJECTS.test(subject))
      throw new UserError(`${quote(subject)} is one of NATS's or Tickwire's own subjects`);
    return subject;
  });
}
