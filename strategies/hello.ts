import { Strategy } from 'tickwire';

export class Hello extends Strategy {
  override onStart(): void {
    this.info(`Hello, ${this.getParameter('name') ?? 'world'}!`);
  }
}
