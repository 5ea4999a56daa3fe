import 'reflect-metadata/lite';
import { Container, type ServiceIdentifier } from 'inversify';
import type { Provider } from '../container/provider.ts';
import { BUILT_IN_PROVIDERS } from '../container/providers.ts';
import { SERVICES, type Services } from '../container/services.ts';
import { PUBLIC_API, SETTINGS, type Settings } from '../container/settings.ts';
import { JOURNAL, type Journal } from '../journal/journal.ts';
import { TERMINAL, type Terminal } from '../kernel/terminal.ts';

/** What the platform is handed of the product around it. */
export interface Product {
  readonly providers: readonly Provider[];
  /** What users' code gets when it imports `tickwire`. */
  readonly api: object;
}

export interface Wiring extends Product {
  readonly settings: Settings;
  readonly terminal: Terminal;
  readonly journal?: Journal | undefined;
  /** More services by their symbols or classes, such as the connection to NATS. */
  readonly bindings?: ReadonlyMap<ServiceIdentifier, unknown> | undefined;
}

/** Wires one agent. Every `@injectable()` class is a singleton in it. */
export function wire({ providers, api, settings, terminal, journal, bindings }: Wiring): Services {
  const container = new Container({ autobind: true, defaultScope: 'Singleton' });
  const services: Services = (identifier) => container.get(identifier);
  const constants = new Map<ServiceIdentifier, unknown>([
    [SERVICES, services],
    [BUILT_IN_PROVIDERS, providers],
    [PUBLIC_API, api],
    [SETTINGS, settings],
    [TERMINAL, terminal],
    [JOURNAL, journal],
    ...(bindings ?? []),
  ]);
  for (const [identifier, value] of constants) container.bind(identifier).toConstantValue(value);
  return services;
}
