// The part of Esper's query language that Tickwire runs. syntax.ts has the types of what it builds.
//
// No two alternatives may read the same nested text, or the time to refuse a statement would double with each level.
// Tokens take the space that follows them. Those named "-" are left out of "expected …" messages.

{{
  const UNIT_MS = { usec: 0.001, mic: 0.001, msec: 1, mil: 1, sec: 1000, min: 6e4, hou: 36e5, day: 864e5, wee: 6048e5 };
  const ESCAPES = { n: '\n', t: '\t', r: '\r' };
  const RESERVED = new Set(
    ('and as between by case cast distinct else end escape false from full having in inner insert into is join left ' +
      'like limit match_recognize not null on or outer output regexp right select then true unidirectional until when ' +
      'where while').split(' '),
  );
  const OTHER_WINDOWS =
    /^(ext_timed(_batch)?|time_(length_batch|accum|order)|timetolive|first(event|unique|length|time)|sort|rank|expr(_batch)?|size|uni|linest|correl|weighted_avg|merge)$/i;

  const binary = (left, [at, operator, right]) => ({ is: 'binary', at, operator, left, right });
  const negated = (operand, at = operand.at) => ({ is: 'not', at, operand });
  const joined = (is, terms) => (terms.length === 1 ? terms[0] : { is, at: terms[0].at, terms });
  const literal = (value, at) => ({ is: 'literal', at, value });
}}

{
  let depth = 0;
  const unsupported = (what) => error(`${what} is not supported`);
}

Request = _ @Statement|1.., Semicolon+| Semicolon*

Statement = Annotation* @(Select / Schema / BarePattern / OtherStatement)

Annotation "-"
  = "@" ("name"i / "description"i) _ Open String Close
  / "@" name:Word { unsupported(`the annotation @${name}`); }

OtherStatement "-"
  = "create"i End !("schema"i End) what:Word { unsupported(`"create ${what.toLowerCase()}"`); }
  / what:$("on"i / "update"i / "delete"i / "context"i / "expression"i / "into"i) End
    { unsupported(`a statement that begins with "${what.toLowerCase()}"`); }

Schema = CREATE SCHEMA name:Named AS? Open columns:SchemaColumn|.., Comma| Close
  { return { is: 'schema', at: offset(), name, columns }; }

SchemaColumn = name:Named type:TypeName { return { name, type }; }

// Marketcetera's way to write a pattern alone.
BarePattern = PatternPrefix pattern:Pattern {
  const at = offset();
  const from = [{ at, source: { is: 'pattern', pattern }, windows: [] }];
  return { is: 'select', at, columns: [{ is: 'all', at }], from, groupBy: [], orderBy: [] };
}

Select
  = into:Into? SELECT StreamChoice? distinct:DISTINCT? columns:Column|1.., Comma|
    FROM first:Stream join:Join? OtherClause?
    where:(WHERE @Expression)?
    groupBy:(GROUP_BY Rollup? @Expression|1.., Comma|)?
    having:(HAVING @Expression)?
    output:Output?
    orderBy:(ORDER_BY @Ordering|1.., Comma|)?
    limit:Limit?
    Delivery?
  {
    return {
      is: 'select',
      at: offset(),
      into,
      isDistinct: distinct !== null,
      columns,
      from: join ? [first, join.stream] : [first],
      where: where || join?.on ? joined('and', [join?.on, where].filter(Boolean)) : null,
      groupBy: groupBy ?? [],
      having,
      output,
      orderBy: orderBy ?? [],
      limit,
    };
  }

Into = INSERT StreamChoice? INTO name:Named columns:(Open @Named|1.., Comma| Close)? { return { name, columns }; }

StreamChoice "-"
  = "istream"i End
  / which:$("rstream"i / "irstream"i) End { unsupported(`the remove stream ("${which.toLowerCase()}")`); }

Delivery "-" = "for"i End what:$(("grouped"i / "discrete"i) "_delivery"i) { unsupported(`"for ${what.toLowerCase()}"`); }

Rollup "-" = what:$("rollup"i / "cube"i / "grouping"i _ "sets"i) End &"(" { unsupported(`"${what.toLowerCase()}"`); }

OtherClause "-"
  = "match_recognize"i End { unsupported('"match_recognize"'); }
  / ("left"i / "right"i / "full"i / "outer"i) End { unsupported('an outer join'); }
  / ("," / ("inner"i / "join"i) End) _ Word { unsupported('a join of more than two streams'); }

Column
  = Star { return { is: 'all', at: offset() }; }
  / stream:Name Dot Star alias:Alias? { return { is: 'stream', at: offset(), stream, alias }; }
  / written:Written alias:Alias? { return { is: 'value', at: offset(), ...written, alias }; }

Written = value:Expression { return { value, text: text() }; }

Alias = AS !FROM @Word / BareAlias
BareAlias "-" = Delivery? @Name

Join
  = Comma stream:Stream { return { stream }; }
  / INNER? JOIN stream:Stream on:(ON @Expression)? { return { stream, on }; }

Stream = source:Source windows:Window* Retain? alias:Alias? unidirectional:UNIDIRECTIONAL? Retain?
  { return { at: offset(), source, windows, alias, isUnidirectional: unidirectional !== null }; }

Retain "-" = what:$("retain-"i ("union"i / "intersection"i)) { unsupported(`"${what.toLowerCase()}"`); }

Source
  = PATTERN OpenSquare pattern:Pattern CloseSquare { return { is: 'pattern', pattern }; }
  / OtherSource
  / Filter

OtherSource "-"
  = kind:$("sql"i / "method"i) ":" { unsupported(`a "${kind.toLowerCase()}:" stream`); }
  / "(" _ Subquery

Filter = type:EventType conditions:(Open @Expression|.., Comma| Close)? OtherFilter?
  { return { is: 'filter', at: offset(), type, conditions: conditions ?? [] }; }

// It may be the name of a Java class. A name before a colon is a window's namespace.
EventType "an event type" = !("pattern"i End) name:Word !{ return RESERVED.has(name.toLowerCase()); } rest:("." @Word !":")*
  { return [name, ...rest].join('.'); }

OtherFilter "-"
  = "[" { unsupported('selecting contained events ("[…]")'); }
  / "@" name:Word { unsupported(`the annotation @${name}`); }

Window = name:WindowHead parameters:(Open @Parameter|.., Comma| Close)?
  { return { at: offset(), name, parameters: parameters ?? [] }; }

// Some of those that are left out have parameters of their own kind, so they are told before those are read.
WindowHead = WindowMark name:WindowName
  { return OTHER_WINDOWS.test(name) ? unsupported(`the window ${name}`) : name.toLowerCase(); }

WindowMark "a window" = "#" _ (Word ":" _)? / "." _ Word ":" _
WindowName "a window's name" = Word

// With a unit it is a period, whose value is in milliseconds.
Parameter = first:Expression tail:(Unit (Number Unit)*)? {
  if (tail === null) return { value: first, isPeriod: false };
  const [unit, more] = tail;
  const rest = more.reduce((sum, [count, ms]) => sum + count * ms, 0);
  const { at } = first;
  return { value: binary(binary(first, [at, '*', literal(unit, at)]), [at, '+', literal(rest, at)]), isPeriod: true };
}

Unit "a unit of time"
  = unit:$("usec"i / "msec"i) End { return UNIT_MS[unit.toLowerCase()]; }
  / unit:$(("microsecond"i / "millisecond"i / "second"i / "minute"i / "hour"i / "day"i / "week"i) "s"i? / "sec"i / "min"i) End
    { return UNIT_MS[unit.slice(0, 3).toLowerCase()]; }
  / ("month"i / "year"i) "s"i? End { unsupported('a period in months or years'); }

Output = OUTPUT mode:OutputMode? OtherOutput? EVERY rate:Rate { return { at: offset(), mode: mode ?? 'default', ...rate }; }

OutputMode "all, first, last, snapshot" = mode:$("all"i / "first"i / "last"i / "snapshot"i) End { return mode.toLowerCase(); }
OtherOutput "-" = what:$("at"i / "when"i / "after"i) End { unsupported(`"output ${what.toLowerCase()}"`); }

Rate
  = count:Number EVENTS { return { rate: { value: literal(count, offset()), isPeriod: false } }; }
  / &(Number Unit) rate:Parameter { return { rate }; }
  / Number Unit

Ordering = value:Expression direction:Direction? { return { value, isDescending: direction === 'desc' }; }
Direction "asc, desc" = direction:$("asc"i / "desc"i) End { return direction.toLowerCase(); }

Limit = LIMIT first:Number second:(Comma @Number)? skip:(OFFSET @Number)?
  { return { at: offset(), count: second ?? first, skip: skip ?? (second === null ? 0 : first) }; }

// Patterns, from the loosest operator to the tightest.

Pattern = Deeper pattern:FollowedBy? &{ depth--; return pattern; } { return pattern; }

FollowedBy = terms:PatternOr|1.., Arrow| { return joined('followedBy', terms); }
PatternOr = terms:PatternAnd|1.., PATTERN_OR| { return joined('or', terms); }
PatternAnd = terms:Qualified|1.., PATTERN_AND| { return joined('and', terms); }

Qualified = OtherOperator? qualifiers:Qualifier* guarded:Guarded OtherOperator?
  { return qualifiers.reduceRight((operand, qualifier) => ({ ...qualifier, operand }), guarded); }

Qualifier = is:(EVERY { return 'every'; } / PATTERN_NOT { return 'not'; }) OtherOperator? { return { is, at: offset() }; }

OtherOperator "-"
  = "every-distinct"i { unsupported('"every-distinct"'); }
  / "[" { unsupported('repetition ("[n]")'); }
  / "-[" { unsupported('a followed-by with a limit ("-[n]>")'); }
  / what:$("until"i / "while"i) End { unsupported(`"${what.toLowerCase()}"`); }

Guarded = operand:Atom period:(WHERE (WITHIN / OtherTimer) Open @Parameter Close)?
  { return period ? { is: 'within', at: offset(), operand, period } : operand; }

Atom
  = Open @Pattern Close
  / INTERVAL Open period:Parameter Close { return { is: 'interval', at: offset(), period }; }
  / OtherTimer
  / !"timer:"i tag:Tag? filter:Filter { return { ...filter, tag }; }

Tag "-" = @Name "=" _
OtherTimer "-" = "timer:"i !(("within"i / "interval"i) End) name:Word { unsupported(`"timer:${name}"`); }

// Expressions, from the loosest operator to the tightest.

Expression = Deeper value:Or? &{ depth--; return value; } { return value; }

Deeper = "" { if (++depth > options.maxNesting) error(`this is nested more than ${options.maxNesting} deep`); }

Or = terms:And|1.., OR| { return joined('or', terms); }
And = terms:Not|1.., AND| { return joined('and', terms); }
Not = nots:(NOT { return offset(); })* operand:Equality { return nots.reduceRight((all, at) => negated(all, at), operand); }

Equality = first:Relation rest:(Here EqualityOperator Relation)* { return rest.reduce(binary, first); }

Relation = first:Joined rest:(Here RelationOperator Joined)* test:Test? {
  const value = rest.reduce(binary, first);
  if (test === null) return value;
  const { isNegated, ...node } = test;
  return isNegated ? negated({ ...node, value }) : { ...node, value };
}

Test = not:TEST_NOT? test:(In / Between / Like / Regexp) { return { ...test, at: offset(), isNegated: not !== null }; }

In = IN opening:(Open / OpenSquare) first:Expression
  rest:(
    Colon high:Expression closing:(Close / CloseSquare) { return { high, closing }; }
    / list:(Comma @Expression)* (Close / CloseSquare) { return { list }; }
  )
  {
    if (rest.list) return { is: 'in', list: [first, ...rest.list] };
    return { is: 'range', low: first, high: rest.high, hasLow: opening === '[', hasHigh: rest.closing === ']' };
  }

Between = BETWEEN low:Joined PATTERN_AND high:Joined { return { is: 'range', low, high, hasLow: true, hasHigh: true }; }
Like = LIKE pattern:Joined escape:(ESCAPE @String)? { return { is: 'like', pattern, escape }; }
Regexp "-" = "regexp"i End { unsupported('"regexp"'); }

Joined = first:Sum rest:(Here JoinOperator Sum)* { return rest.reduce(binary, first); }
Sum = first:Product rest:(Here SumOperator Product)* { return rest.reduce(binary, first); }
Product = first:Signed rest:(Here ProductOperator Signed)* { return rest.reduce(binary, first); }

Signed = signs:Sign* operand:Primary {
  const at = offset();
  return signs.reduceRight((all, sign) => binary(literal(0, at), [at, sign, all]), operand);
}

Primary
  = Subquery
  / OtherValue
  / Open @Expression Close
  / value:Constant { return literal(value, offset()); }
  / Case
  / Cast
  / Reference

Subquery "-" = "select"i End { unsupported('a subquery'); }

OtherValue "-"
  = "{" { unsupported('an array ("{…}")'); }
  / "new"i End ("{" / Word "(") { unsupported('"new"'); }

Case = CASE subject:Expression? branches:(WHEN @Expression THEN @Expression)+ otherwise:(ELSE @Expression)? END
  { return { is: 'case', at: offset(), subject, branches, otherwise }; }

Cast = CAST Open value:Expression (Comma / AS) type:TypeName DateFormat? Close
  { return { is: 'cast', at: offset(), value, type }; }

DateFormat "-" = "," _ "dateformat"i { unsupported('a cast with "dateformat"'); }
TypeName "a type, such as double" = path:Word|1.., "."| { return { at: offset(), text: path.at(-1) }; }

Reference = first:Name mark:Dynamic? rest:(Dot @Word @Dynamic?)* call:Arguments? OtherAccess? {
  const at = offset();
  const path = [first, ...rest.map(([name]) => name)];
  const isDynamic = mark !== null || rest.some(([, dynamic]) => dynamic !== null);
  if (call === null) return { is: 'property', at, path, isDynamic };
  // Marketcetera's prices are Java objects, so its statements ask them for a number.
  const type = path.length > 1 && /^(double|float|int|long)Value$/.exec(path.at(-1))?.[1];
  if (!type) return { is: 'call', at, name: path.join('.'), ...call };
  return { is: 'cast', at, value: { is: 'property', at, path: path.slice(0, -1), isDynamic }, type: { at, text: type } };
}

Arguments = CallOpen distinct:DISTINCT? ALL? parameters:Argument|.., Comma| Close
  { return { isDistinct: distinct !== null, parameters }; }

Argument = Star { return { is: 'star', at: offset() }; } / ArgumentName? @Expression

ArgumentName "-"
  = "filter"i _ ":" _
  / name:Word ":" { unsupported(`the parameter "${name}:"`); }

OtherAccess "-"
  = "[" { unsupported('an indexed property'); }
  / "=>" { unsupported('a lambda expression'); }
  / "." !"*" Word { unsupported('a chain of methods'); }

// Tokens.

Constant "a value"
  = Number
  / String
  / "true"i End { return true; }
  / "false"i End { return false; }
  / "null"i End { return null; }

Number "a number"
  = digits:$("0x"i [0-9a-f]i+) _ { return Number(digits); }
  / digits:$(([0-9]+ ("." [0-9]*)? / "." [0-9]+) ("e"i [+-]? [0-9]+)?) ([dfl]i !Letter)? _ { return Number(digits); }

String "text in quotes"
  = "'" characters:([^'\\] / Escaped)* "'" _ { return characters.join(''); }
  / '"' characters:([^"\\] / Escaped)* '"' _ { return characters.join(''); }
  / ['"] { error('this quote is never closed'); }

Escaped
  = "\\u" code:$[0-9a-f]i|4| { return String.fromCharCode(parseInt(code, 16)); }
  / "\\" letter:[ntr] { return ESCAPES[letter]; }
  / "\\" @['"\\]
  / "\\"

Named = text:Word { return { at: offset(), text }; }

Name "a name"
  = !(("group"i / "order"i) End "by"i End) name:$(!"`" Initial Letter*) _ !{ return RESERVED.has(name.toLowerCase()); }
    { return name; }
  / Quoted

Word "a name" = @$(Initial Letter*) _ / Quoted
Quoted = "`" @$[^`]+ "`" _
Initial = [a-zA-Z_$\u00c0-\u1fff\u3040-\ud7ff]
Letter = Initial / [0-9]
End = !Letter _
Here = "" { return offset(); }

// A line comment leaves the ";" at its end alone: that one stands between the statements of a list.
_ "-" = ([ \t\r\n\u00a0]+ / "//" (!(";"? [\r\n]) .)* / "/*" (!"*/" .)* ("*/" / !. { error('this comment is never closed'); }))*

EqualityOperator "an operator"
  = "=" "="? _ { return '='; }
  / ("!=" / "<>") _ { return '!='; }
  / "is"i End not:("not"i End)? { return not ? 'is not' : 'is'; }
RelationOperator "an operator" = !"<>" @$([<>] "="?) _
JoinOperator "an operator" = @"||" _ / [&|^] { unsupported('a bitwise operator'); }
SumOperator "an operator" = !"->" @[+-] _
ProductOperator "an operator" = @[*/%] _
OR "an operator" = "or"i End
AND "an operator" = "and"i End
TEST_NOT "an operator" = "not"i End
IN "in" = "in"i End
BETWEEN "between" = "between"i End
LIKE "like" = "like"i End
ESCAPE "-" = "escape"i End
NOT "-" = "not"i End
Sign "-" = @[+-] _
Dynamic "-" = "?" _
Dot "-" = "." _
CallOpen "-" = "(" _
PatternPrefix "-" = "p:"
Star '"*"' = "*" _
Open '"("' = @"(" _
Close '")"' = @")" _
OpenSquare '"["' = @"[" _
CloseSquare '"]"' = @"]" _
Comma '","' = "," _
Colon '":"' = ":" _
Semicolon "-" = ";" _
Arrow '"->"' = "->" _

ALL "-" = "all"i End
AS "as" = "as"i End
CASE "-" = "case"i End
CAST "-" = "cast"i End
CREATE "create schema" = "create"i End
DISTINCT "-" = "distinct"i End
ELSE "else" = "else"i End
END "end" = "end"i End
EVENTS "events" = "event"i "s"i? End
EVERY "every" = "every"i !"-" End
FROM "from" = "from"i End
GROUP_BY "group by" = "group"i End "by"i End
HAVING "having" = "having"i End
INNER "-" = "inner"i End
INSERT "insert into" = "insert"i End
INTERVAL "timer:interval" = "timer:interval"i End
INTO "into" = "into"i End
JOIN "join" = "join"i End
LIMIT "limit" = "limit"i End
OFFSET "offset" = "offset"i End
ON "on" = "on"i End
ORDER_BY "order by" = "order"i End "by"i End
OUTPUT "output" = "output"i End
PATTERN "pattern" = "pattern"i End
PATTERN_AND "and" = "and"i End
PATTERN_NOT "not" = "not"i End
PATTERN_OR "or" = "or"i End
SCHEMA "schema" = "schema"i End
SELECT "select" = "select"i End
THEN "then" = "then"i End
UNIDIRECTIONAL "-" = "unidirectional"i End
WHEN "when" = "when"i End
WHERE "where" = "where"i End
WITHIN "timer:within" = "timer:within"i End
