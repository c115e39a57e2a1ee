# Expressions that go through a list. Each becomes a call with a lambda. The "list bar" is the `|` that separators.ts picks out.

iteration -> variable "IN" expression {% ([item, , list]) => ({ item, list }) %}

listExpression -> "[" iteration listFilter:? "list bar" expression "]" {% ([, iteration, filter, , value], place) => lists.comprehension(iteration, filter, value, place) %}
                | "[" iteration listFilter "]" {% ([, iteration, filter], place) => lists.comprehension(iteration, filter, null, place) %}
                | ("ALL" | "ANY" | "NONE" | "SINGLE") "(" iteration whereClause ")" {% lists.quantifier %}
                | "REDUCE" "(" variable "=" expression "," iteration "list bar" expression ")" {% lists.reduce %}

listFilter -> ("WHERE" | "FILTER") expression {% second %}

# The "slice colon" is a token of its own, or `a[b:c]` could test `b` for the label `c`.
slice -> "[" expression:? ("slice colon" | "..") expression:? "]" {% ([, start, , end]) => ({ start, end }) %}
