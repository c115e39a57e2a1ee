# Operators, one rule for each level of precedence, loosest first. Runs of prefix operators are lists, since right
# recursion is quadratic.

expressions -> commaList[expression] {% id %}

expression -> exclusiveOr {% id %}
            | exclusiveOr ("OR" exclusiveOr):+ {% expressions.connective("or") %}

exclusiveOr -> conjunction {% id %}
             | exclusiveOr "XOR" conjunction {% expressions.binary %}

conjunction -> negation {% id %}
             | negation ("AND" negation):+ {% expressions.connective("and") %}

negation -> test {% id %}
          | "NOT":+ test {% expressions.negations %}

test -> comparison {% id %}
      | test isPredicate {% expressions.applyPredicate %}

comparison -> bitwiseOr {% id %}
            | bitwiseOr predicate {% expressions.applyPredicate %}

# A predicate lacks its left side, so that a simple CASE can supply one.
predicate -> comparisonPredicate {% id %}
           | "NOT":? "BETWEEN" bitwiseOr "AND" bitwiseOr {% ([not, , low, , high], place) => expressions.predicate(not, { kind: "between", low, high, place }) %}
           | "NOT":? "IN" valueSource {% ([not, , source], place) => expressions.predicate(not, { kind: "in", source, place }) %}
           | "NOT":? "LIKE" bitwiseOr {% ([not, , pattern], place) => expressions.predicate(not, { kind: "like", pattern, place }) %}
           | "NOT":? "LIKE" ("ANY" | "SOME" | "ALL") likeSource {% expressions.quantifiedLike %}
           | colonLabels {% ([label], place) => expressions.predicate(null, { kind: "isLabeled", label, place }) %}

comparisonPredicate -> ("=" | "<>" | "!=" | "<" | "<=" | ">" | ">=") bitwiseOr {% expressions.comparison %}

isPredicate -> "IS" "NOT":? isTest {% ([, not, test], place) => expressions.predicate(not, { ...test, place }) %}

isTest -> ("NULL" | "TRUE" | "FALSE" | "UNKNOWN" | "DIRECTED") {% ([[token]]) => ({ kind: "is", test: token.text.toLowerCase() }) %}
        | "DISTINCT" "FROM" bitwiseOr {% ([, , right]) => ({ kind: "isDistinctFrom", right }) %}
        | "SOURCE" "OF":? bitwiseOr {% ([, , right]) => ({ kind: "isSourceOf", right }) %}
        | "DESTINATION" "OF":? bitwiseOr {% ([, , right]) => ({ kind: "isDestinationOf", right }) %}
        | "LABELED" labelExpression {% ([, label]) => ({ kind: "isLabeled", label }) %}
        | "TYPED" type ("NOT" "NULL"):? {% ([, type, notNull]) => ({ kind: "isTyped", type, notNull: notNull !== null }) %}
        | %identifier:? "NORMALIZED" {% ([form]) => ({ kind: "isNormalized", form: form?.value.toUpperCase() ?? "NFC" }) %}

valueSource -> bitwiseOr {% expressions.valueSource %}
             | unnest {% ([array]) => ({ kind: "array", array, unnest: true }) %}
             | "{" gqlSubquery "}" {% ([, query]) => ({ kind: "query", query }) %}

likeSource -> parenthesized {% expressions.valueSource %}
            | unnest {% ([array]) => ({ kind: "array", array, unnest: true }) %}

bitwiseOr -> bitwiseXor {% id %}
           | bitwiseOr "|" bitwiseXor {% expressions.binary %}

bitwiseXor -> bitwiseAnd {% id %}
            | bitwiseXor "^" bitwiseAnd {% expressions.binary %}

bitwiseAnd -> shift {% id %}
            | bitwiseAnd "&" shift {% expressions.binary %}

# `>>` is two tokens, as it also closes two types.
shift -> additive {% id %}
       | shift "<<" additive {% expressions.binary %}
       | shift ">" ">" additive {% ([left, { place }, , right]) => ({ kind: "binary", operator: ">>", left, right, place }) %}

additive -> multiplicative {% id %}
          | additive "+" multiplicative {% expressions.binary %}
          | additive "-" multiplicative {% expressions.binary %}

multiplicative -> unary {% id %}
                | multiplicative "*" unary {% expressions.binary %}
                | multiplicative "/" unary {% expressions.binary %}
                | multiplicative "%" unary {% expressions.binary %}
                | multiplicative "||" unary {% expressions.binary %}

unary -> power {% id %}
       | signs power {% expressions.signed %}

signs -> ("-" | "+" | "~"):+ {% ([signs]) => signs.flat() %}

# The lexer gives this token for `^` in the ISO dialect.
power -> postfix {% id %}
       | power "**" exponent {% ([left, { place }, right]) => ({ kind: "binary", operator: "POWER", left, right, place }) %}

exponent -> postfix {% id %}
          | signs postfix {% expressions.signed %}

postfix -> primary {% id %}
         | postfix "." anyName {% expressions.dot %}
         | postfix "[" expression "]" {% expressions.subscript %}
