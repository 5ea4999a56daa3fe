import { UserError } from '../../platform/model/errors.ts';
import type { Session } from './session.ts';

/** The session is handed over here, not as an argument, so that users' constructors need pass nothing to `super`. */
let constructing: Session | undefined;
const sessions = new WeakMap<object, Session>();

export function constructIn<Made>(session: Session, Class: new () => Made): Made {
  constructing = session;
  try {
    return new Class();
  } finally {
    constructing = undefined;
  }
}

export function attachSession(strategy: object): Session {
  if (constructing === undefined) throw new UserError('the agent makes strategies; they cannot be made with new');
  sessions.set(strategy, constructing);
  return constructing;
}

/** For the subclasses of `Strategy` that Tickwire itself provides. */
export function sessionOf(strategy: object): Session {
  return sessions.get(strategy)!;
}
