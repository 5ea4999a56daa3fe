/** `at` is an offset into the request's text. */
export interface Node {
  readonly at: number;
}

export interface Named extends Node {
  readonly text: string;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%';
export type ComparisonOperator = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'is' | 'is not';

export type Expression = Node &
  Readonly<
    | { is: 'literal'; value: number | string | boolean | null }
    | { is: 'property'; path: readonly string[]; isDynamic: boolean }
    | { is: 'call'; name: string; isDistinct: boolean; parameters: readonly Expression[] }
    | { is: 'star' }
    | { is: 'binary'; operator: ArithmeticOperator | ComparisonOperator | '||'; left: Expression; right: Expression }
    | { is: 'and' | 'or'; terms: readonly Expression[] }
    | { is: 'not'; operand: Expression }
    | { is: 'in'; value: Expression; list: readonly Expression[] }
    | { is: 'range'; value: Expression; low: Expression; high: Expression; hasLow: boolean; hasHigh: boolean }
    | { is: 'like'; value: Expression; pattern: Expression; escape: string | null }
    | { is: 'case'; subject: Expression | null; branches: readonly Branch[]; otherwise: Expression | null }
    | { is: 'cast'; value: Expression; type: Named }
  >;

export type Branch = readonly [when: Expression, then: Expression];
export type ExpressionOf<Is extends Expression['is']> = Expression & { readonly is: Is };

/** Of a window or a timer. A period's value is in milliseconds. */
export interface Parameter {
  readonly value: Expression;
  readonly isPeriod: boolean;
}

export interface Filter extends Node {
  readonly is: 'filter';
  readonly type: string;
  readonly conditions: readonly Expression[];
  readonly tag?: string | null;
}

export type Pattern =
  | Filter
  | (Node &
      Readonly<
        | { is: 'followedBy' | 'and' | 'or'; terms: readonly Pattern[] }
        | { is: 'every' | 'not'; operand: Pattern }
        | { is: 'within'; operand: Pattern; period: Parameter }
        | { is: 'interval'; period: Parameter }
      >);

export interface WindowSpec extends Node {
  readonly name: string;
  readonly parameters: readonly Parameter[];
}

export interface StreamSpec extends Node {
  readonly source: Filter | { readonly is: 'pattern'; readonly pattern: Pattern };
  readonly windows: readonly WindowSpec[];
  readonly alias?: string | null;
  readonly isUnidirectional?: boolean;
}

export type Column = Node &
  Readonly<
    | { is: 'all' }
    | { is: 'stream'; stream: string; alias: string | null }
    | { is: 'value'; value: Expression; text: string; alias: string | null }
  >;

export interface OutputSpec extends Node {
  readonly mode: 'default' | 'all' | 'first' | 'last' | 'snapshot';
  /** A period, or else a number of events. */
  readonly rate: Parameter;
}

export interface Select extends Node {
  readonly is: 'select';
  readonly into?: { readonly name: Named; readonly columns: readonly Named[] | null } | null;
  readonly isDistinct?: boolean;
  readonly columns: readonly Column[];
  readonly from: readonly StreamSpec[];
  /** Includes a join's `on`. */
  readonly where?: Expression | null;
  readonly groupBy: readonly Expression[];
  readonly having?: Expression | null;
  readonly output?: OutputSpec | null;
  readonly orderBy: readonly { readonly value: Expression; readonly isDescending: boolean }[];
  readonly limit?: (Node & { readonly count: number; readonly skip: number }) | null;
}

export interface CreateSchema extends Node {
  readonly is: 'schema';
  readonly name: Named;
  readonly columns: readonly { readonly name: Named; readonly type: Named }[];
}

export type Statement = Select | CreateSchema;

/** Whether its form alone shows that it is true or false. */
export function isCondition(node: Expression): boolean {
  if (node.is === 'binary') return !['+', '-', '*', '/', '%', '||'].includes(node.operator);
  return ['and', 'or', 'not', 'in', 'range', 'like'].includes(node.is);
}

/** The conditions that all have to hold for `condition` to. */
export function conjuncts(condition: Expression): Expression[] {
  return condition.is === 'and' ? condition.terms.flatMap(conjuncts) : [condition];
}
