/** What an agent has printed so far. */
export class Printed {
  stdout = '';
  stderr = '';

  get lines() {
    return this.stdout.split('\n').slice(0, -1);
  }

  /** The sink's JSON messages, of the given types or of all. */
  messages(...types: string[]) {
    const all = this.lines.filter((line) => line.startsWith('{"type"')).map((line) => JSON.parse(line));
    return types.length === 0 ? all : all.filter(({ type }) => types.includes(type));
  }

  /** The values that strategies made by `strategyFile` passed to `show`. */
  get shown() {
    return this.lines.filter((line) => line.startsWith('> ')).map((line) => JSON.parse(line.slice(2)));
  }
}
