# What comes from Cypher.

# Syntax that conflicts with nothing, and so holds in every dialect.

# `*1..3`, inside an edge's brackets.
hopRange -> "*" count:? {% cypher.exactHops %}
          | "*" count:? ".." count:? {% cypher.hopRange %}

shortestPath -> ("SHORTESTPATH" | "ALLSHORTESTPATHS") "(" pathFactor:+ ")" {% cypher.shortestPath %}

# inline-patterns.ts puts these two tokens around a pattern that stands in an expression.
inlinePattern -> "pattern start" pathFactor:+ "pattern end" {% ([, parts], place) => graph.path({ parts, place }) %}

patternExpression -> inlinePattern {% cypher.patternTest %}
                   | "[" pathVariable:? inlinePattern whereClause:? "list bar" expression "]" {% cypher.patternComprehension %}
                   | shortestPath {% cypher.shortestPathValue %}

mapProjection -> %projected "{" commaList[projectedField]:? "}" {% cypher.mapProjection %}

projectedField -> "." anyName {% ([, name]) => ({ name, value: null }) %}
                | "." "*" {% always("all") %}
                | %fieldVariable {% cypher.variableField %}
                | recordField {% id %}

dynamicLabel -> ("$" | %parameter) "(" expression ")" {% cypher.dynamicLabel %}

# Read and dropped: the planner chooses for itself.
plannerHint -> "USING" ("RANGE" | %identifier):? "INDEX" %identifier:? labelledVariable "(" commaList[anyName] ")"
             | "USING" %identifier labelledVariable {% cypher.scanHint %}
             | "USING" "JOIN" "ON" variables

# Rules that conflict. Where a dialect's `grammar` is "cypher", `name_cypher` takes the place of `name`.

expression_cypher -> exclusion {% id %}
                   | exclusion (("OR") exclusion):+ {% expressions.disjunction %}

exclusion -> conjunction {% id %}
           | exclusion "XOR" conjunction {% expressions.binary %}

test_cypher -> comparand {% id %}
             | comparand (comparisonSymbol comparand):+ {% cypher.comparisons %}

comparand -> bitwiseOr {% id %}
           | bitwiseOr labelPredicate {% expressions.applyPredicate %}
           | comparand tightPredicate {% expressions.applyPredicate %}

tightPredicate -> "IN" bitwiseOr {% ([, array], place) => expressions.predicate(null, { kind: "in", source: { kind: "array", array, unnest: false }, place }) %}
                | textTest bitwiseOr {% ([called, right], place) => expressions.textPredicate([null, called, right], place) %}
                | isPredicate {% id %}

unary_cypher -> exponent {% id %}
              | unary "**" exponent {% expressions.power %}

listLiteral_cypher -> listItems {% cypher.listLiteral %}

bareEdge_cypher -> "-" "->" {% graph.edge("out") %}
                 | "-" "-" {% graph.edge("both") %}
                 | "<" "-" "-" {% graph.edge("in") %}
                 | "<" "-" "->" {% graph.edge("both") %}
