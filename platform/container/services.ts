import type { ServiceIdentifier } from 'inversify';

/** Gives one of the agent's singletons. An `@injectable()` class needs no binding: it is made on first use. */
export type Services = <Service>(identifier: ServiceIdentifier<Service>) => Service;

export const SERVICES = Symbol('Services');
