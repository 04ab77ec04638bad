import { AsyncDirective, directive } from 'lit/async-directive.js';

type View<State> = (state: State, set: (state: State) => void) => unknown;

class Stateful extends AsyncDirective {
  #state?: [unknown];
  #view?: View<unknown>;

  render(initial: unknown, view: View<unknown>): unknown {
    this.#view = view;
    return view((this.#state ??= [initial])[0], this.#set);
  }

  readonly #set = (state: unknown): void => {
    this.#state = [state];
    if (this.isConnected) this.setValue(this.#view!(state, this.#set));
  };
}

/** A view with a value of its own, such as whether it is open. Setting it redraws that view alone, at once. */
export const stateful = directive(Stateful) as <State>(initial: State, view: View<State>) => unknown;
