import { injectable } from 'inversify';
import { UserError } from '../../platform/model/errors.ts';

export const MAX_PROPERTIES = 100_000;

/** The values that all of an agent's strategies share. */
@injectable()
export class Properties {
  private readonly values = new Map<string, string>();

  get(key: string): string | undefined {
    return this.values.get(key);
  }

  set(key: string, value: string | undefined): void {
    if (value === undefined || value === null) this.values.delete(key);
    else if (this.values.size < MAX_PROPERTIES || this.values.has(key)) this.values.set(key, String(value));
    else throw new UserError(`an agent keeps at most ${MAX_PROPERTIES} properties`);
  }
}
