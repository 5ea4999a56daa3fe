import type { Observable } from 'rxjs';
import type { Timer } from '../kernel/clock.ts';
import type { Feed } from '../market/feed.ts';
import type { Time } from '../model/market.ts';
import type { Message } from '../model/messages.ts';
import type { Broker } from '../trading/broker.ts';
import type { Bundle } from './bundle.ts';
import type { Secret } from './option.ts';
import type { Services } from './services.ts';

/** What a flow asks of one of its modules. */
export interface FlowRequest {
  /** What follows the module's URN in `createDataFlow`; empty if nothing does. */
  readonly text: string;
  /** The URN of the flow's next module. */
  readonly to: string | undefined;
  /** @internal The types that the receiver would ignore, which the emitter need not make. */
  readonly ignored?: readonly string[] | undefined;
}

export type StopReason = 'command' | 'failure' | 'shutdown';

/**
 * A module; every member is optional. All but `connect`, `disconnect` and `congestion` are its pure side,
 * which does no I/O and is run again in a replay. A pure method that throws fails the module.
 */
export interface Module {
  start?(): void;
  stop?(reason: StopReason): void;
  /** Begins a flow: gives what this module emits for the request. */
  emit?(request: FlowRequest): Observable<Message>;
  /** Stands inside a flow. */
  transform?(input: Observable<Message>, request: FlowRequest): Observable<Message>;
  /** Ends a flow. `from` is the URN of the module before this one. */
  receive?(message: Message, from: string): void;
  /** Gets what the edge handed to `context.input`. */
  onInput?(payload: unknown, bytes: Uint8Array | undefined): void;

  /** Turns the edge on: after `start`, and after a recovery. */
  connect?(): void | Promise<void>;
  /** Turns the edge off, after the effects that the module asked for. */
  disconnect?(): void | Promise<void>;
  /** While the edge is behind with its effects, a promise of when it has caught up. Historical feeds wait for it. */
  congestion?(): Promise<void> | undefined;

  /** While true, the agent does not end by itself. */
  readonly keepsAgentUp?: boolean;
  /** Lines for the closing summary. */
  summary?(): readonly string[];

  /** @internal The file's last command has run. */
  onReady?(): void;
  /** @internal A new process has taken the run up, so the edge's connections are gone. */
  onResume?(): void;
  /** @internal Lets the edge take its leave when the agent ends, while inputs are still journaled. */
  leave?(): Promise<void>;
  /** @internal Cancels the orders that it has working. */
  cancelOrders?(): void;
  /** @internal Frees what the module holds on to while it is stopped. */
  dispose?(): void;
  /** @internal The URNs that it sends to outside flows, such as a strategy's broker. */
  links?(): readonly string[];
  /** @internal The word for it in `listModules`, after its state. */
  status?(): string;
  /** @internal The user's code that it runs, which `reloadModule` can swap. */
  readonly bundle?: Bundle | undefined;
  /** @internal */
  readonly feed?: Feed;
  /** @internal */
  readonly broker?: Broker;
}

/** A module's way to the agent. */
export interface ModuleContext {
  readonly urn: string;
  readonly name: string;
  /** The agent's clock. */
  now(): Time;
  /** Runs `task` at a time of the agent's clock, unless the module has stopped by then. */
  at(time: Time, task: () => void): Timer;
  after(delayMs: number, task: () => void): Timer;
  /** Does I/O for the pure side, once the input at hand is journaled. A replay skips it. */
  effect(effect: () => void): void;
  /** For the edge: journals `payload`, which has to be JSON, and `bytes`, and hands them to `onInput`. */
  input(payload: unknown, bytes?: Uint8Array): void;
  /** A warning on standard error. */
  warn(message: string): void;
  /** Stops the module as failed. The others go on, and the run exits 1. */
  fail(error: unknown): void;
  /** For the edge: the absolute path of a file in the options. Throws if there is none, unless it is `toWrite`. */
  locate(path: string, toWrite?: boolean): string;
  /** For the edge: a secret's value. */
  reveal(secret: Secret): string;

  /** @internal Ends the agent with exit code 1 and journals nothing, so that a resume tries again. */
  abort(error: unknown): void;
  /** @internal */
  readonly service: Services;
}
