import { Observable, type OperatorFunction, type Subscriber } from 'rxjs';

/**
 * An operator with a state of its own. `begin` makes the state, and returns the function that takes each value.
 * What that throws, such as a limit that was passed, becomes the error of the flow.
 */
export function step<In, Out>(begin: (out: Subscriber<Out>) => (value: In) => void): OperatorFunction<In, Out> {
  return (source) =>
    new Observable((out) => {
      const take = begin(out);
      return source.subscribe({
        next(value) {
          try {
            take(value);
          } catch (error) {
            out.error(error);
          }
        },
        error: (error) => out.error(error),
      });
    });
}
