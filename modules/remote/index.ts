import type { Provider } from '../../platform/container/provider.ts';
import { emitter } from './emitter.ts';
import { gateway } from './host/gateway.ts';
import { receiver } from './receiver.ts';
import { standIn } from './stand-in/provider.ts';

export const remoteProviders: readonly Provider[] = [receiver, emitter, gateway, standIn];
