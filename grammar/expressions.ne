# Operators, one rule for each level of precedence, loosest first. Runs of prefix operators are lists, since right
# recursion is quadratic.

expressions -> commaList[expression] {% id %}

expression -> conjunction {% id %}
            | conjunction (("OR" | "XOR") conjunction):+ {% expressions.disjunction %}

conjunction -> negation {% id %}
             | negation ("AND" negation):+ {% expressions.conjunction %}

negation -> test {% id %}
          | "NOT":+ test {% expressions.negations %}

test -> comparison {% id %}
      | test isPredicate {% expressions.applyPredicate %}

comparison -> bitwiseOr {% id %}
            | bitwiseOr predicate {% expressions.applyPredicate %}

# A predicate lacks its left side, so that a simple CASE can supply one.
predicate -> comparisonPredicate {% id %}
           | comparisonSymbol quantifierWord quantifiedSource {% expressions.quantifiedComparison %}
           | "NOT":? "BETWEEN" bitwiseOr "AND" bitwiseOr {% ([not, , low, , high], place) => expressions.predicate(not, { kind: "between", low, high, place }) %}
           | "NOT":? "IN" valueSource {% ([not, , source], place) => expressions.predicate(not, { kind: "in", source, place }) %}
           | "NOT":? "LIKE" bitwiseOr {% ([not, , pattern], place) => expressions.predicate(not, { kind: "like", pattern, place }) %}
           | "NOT":? "LIKE" quantifierWord quantifiedSource {% expressions.quantifiedLike %}
           | "NOT":? textTest bitwiseOr {% expressions.textPredicate %}
           | labelPredicate {% id %}

labelPredicate -> colonLabels {% ([label], place) => expressions.predicate(null, { kind: "isLabeled", label, place }) %}

# Each gives the name of its function.
textTest -> "CONTAINS" {% always("CONTAINS") %}
          | "STARTS" "WITH" {% always("STARTS_WITH") %}
          | "ENDS" "WITH" {% always("ENDS_WITH") %}
          | ("=~" | "REGEXP") {% always("REGEXP_MATCH") %}

comparisonPredicate -> comparisonSymbol bitwiseOr {% expressions.comparison %}

comparisonSymbol -> "=" | "<>" | "!=" | "<" | "<=" | ">" | ">="

quantifierWord -> "ANY" | "SOME" | "ALL"

isPredicate -> "IS" "NOT":? isTest {% ([, not, test], place) => expressions.predicate(not, { ...test, place }) %}
             | "IS" "NOT":? typed nullableType ("|" nullableType):* {% expressions.typePredicate %}

isTest -> ("NULL" | "TRUE" | "FALSE" | "UNKNOWN" | "DIRECTED") {% ([[token]]) => ({ kind: "is", test: token.text.toLowerCase() }) %}
        | "DISTINCT" "FROM" bitwiseOr {% ([, , right]) => ({ kind: "isDistinctFrom", right }) %}
        | "SOURCE" "OF":? bitwiseOr {% ([, , right]) => ({ kind: "isSourceOf", right }) %}
        | "DESTINATION" "OF":? bitwiseOr {% ([, , right]) => ({ kind: "isDestinationOf", right }) %}
        | "LABELED" labelExpression {% ([, label]) => ({ kind: "isLabeled", label }) %}
        | %identifier:? "NORMALIZED" {% ([form]) => ({ kind: "isNormalized", form: form?.value.toUpperCase() ?? "NFC" }) %}

valueSource -> bitwiseOr {% expressions.valueSource %}
             | unnest {% ([array]) => ({ kind: "array", array, unnest: true }) %}
             | "{" gqlSubquery "}" {% ([, query]) => ({ kind: "query", query }) %}

quantifiedSource -> parenthesized {% expressions.valueSource %}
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
       | power "**" exponent {% expressions.power %}

exponent -> postfix {% id %}
          | signs postfix {% expressions.signed %}

# The "chain dot" is the `.` before a call that separators.ts finds to be no part of a name such as NET.HOST.
postfix -> primary {% id %}
         | postfix "." anyName {% expressions.dot %}
         | postfix "." extensionName {% expressions.dot %}
         | postfix "chain dot" chainedCall {% expressions.chained %}
         | postfix "[" expression "]" {% expressions.subscript %}
         | postfix slice {% lists.slice %}
