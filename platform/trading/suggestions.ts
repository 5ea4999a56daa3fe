import { injectable } from 'inversify';
import { UserError } from '../model/errors.ts';
import type { Suggestion } from '../model/messages.ts';
import { quote } from '../text/format.ts';

export const MAX_OPEN_SUGGESTIONS = 1000;

/** The suggestions of the agent's strategies that nobody has accepted or dismissed yet. Past the limit, the oldest go. */
@injectable()
export class Suggestions {
  private readonly byId = new Map<string, Suggestion>();

  /** Oldest first. */
  get open(): Suggestion[] {
    return [...this.byId.values()];
  }

  add(suggestion: Suggestion): void {
    this.byId.set(suggestion.suggestionId, suggestion);
    if (this.byId.size > MAX_OPEN_SUGGESTIONS) this.byId.delete(this.byId.keys().next().value!);
  }

  /** Throws unless it is open. */
  get(id: string): Suggestion {
    const suggestion = this.byId.get(id);
    if (suggestion === undefined)
      throw new UserError(`${quote(id)} is not an open suggestion; listSuggestions shows them`);
    return suggestion;
  }

  /** Throws unless it is open. */
  close(id: string): void {
    this.byId.delete(this.get(id).suggestionId);
  }
}
