# Graph patterns.

graphPattern -> matchMode:? commaList[pathPattern] ("KEEP" pathPrefix):? hintedWhere:? {% graph.pattern %}

hintedWhere -> whereClause {% id %}
             | plannerHint:+ whereClause:? {% second %}

matchMode -> "DIFFERENT" ("EDGE" | "EDGES" | "RELATIONSHIP" | "RELATIONSHIPS") "BINDINGS":? {% always("differentEdges") %}
           | "REPEATABLE" ("ELEMENT" | "ELEMENTS") "BINDINGS":? {% always("repeatableElements") %}

pathPattern -> pathVariable:? pathPrefix:? pathExpression {% ([variable, prefix, parts], place) => graph.path({ variable, ...prefix, parts, place }) %}
             | pathVariable:? shortestPath {% ([variable, path], place) => ({ ...path, variable, place }) %}

pathVariable -> variable "=" {% id %}

pathPrefix -> pathMode pathWord:? {% ([mode]) => ({ mode }) %}
            | selector pathMode:? pathWord:? {% ([selector, mode]) => ({ selector, mode }) %}
            | "SHORTEST" count:? pathMode:? pathWord:? ("GROUP" | "GROUPS") {% ([, count, mode], place) => ({ selector: { pick: "shortestGroups", count, place }, mode }) %}

selector -> "ALL" {% always(null) %}
          | "ALL" "SHORTEST" {% (_, place) => ({ pick: "shortestGroups", count: null, place }) %}
          | "ALL" "CHEAPEST" {% (_, place) => ({ pick: "cheapestGroups", count: null, place }) %}
          | "ANY" count:? {% ([, count], place) => ({ pick: "any", count, place }) %}
          | "ANY" "SHORTEST" {% (_, place) => ({ pick: "shortest", count: null, place }) %}
          | "ANY" "CHEAPEST" {% (_, place) => ({ pick: "cheapest", count: null, place }) %}
          | "SHORTEST" count:? {% ([, count], place) => ({ pick: "shortest", count, place }) %}
          | "CHEAPEST" count:? {% ([, count], place) => ({ pick: "cheapest", count, place }) %}

pathMode -> ("WALK" | "TRAIL" | "SIMPLE" | "ACYCLIC") {% keyword %}

pathWord -> "PATH" | "PATHS"

count -> %integer {% expressions.integer %}
       | %parameter {% expressions.parameter %}

pathExpression -> pathFactor:+ {% id %}
                | pathFactor:+ ("|" pathFactor:+):+ {% graph.union(true) %}
                | pathFactor:+ ("|+|" pathFactor:+):+ {% graph.union(false) %}

pathFactor -> pathPrimary {% id %}
            | pathPrimary quantifier {% ([part, bounds], place) => ({ kind: "quantified", part, optional: false, ...bounds, place }) %}

quantifier -> "*" {% always({ min: null, max: null }) %}
            | "+" {% (_, place) => ({ min: { kind: "integer", value: 1n, place }, max: null }) %}
            | "?" {% (_, place) => ({ min: null, max: { kind: "integer", value: 1n, place }, optional: true }) %}
            | "{" count "}" {% ([, count]) => ({ min: count, max: count }) %}
            | "{" count:? "," count:? "}" {% ([, min, , max]) => ({ min, max }) %}

pathPrimary -> "(" filler ")" {% ([, filler], place) => ({ kind: "node", ...filler, cost: null, place }) %}
             | edge {% id %}
             | "(" pathVariable:? subpathMode:? pathExpression whereClause:? ")" {% ([, variable, mode, parts, where], place) => graph.path({ variable, mode, parts, where, place }) %}

subpathMode -> pathMode pathWord:? {% id %}

edge -> "-" edgeFiller "->" {% graph.edge("out", 1) %}
      | "-" edgeFiller "-" {% graph.edge("both", 1) %}
      | "<" "-" edgeFiller "-" {% graph.edge("in", 2) %}
      | "<" "-" edgeFiller "->" {% graph.edge("both", 2) %}
      | "~" edgeFiller "~" {% graph.edge("undirected", 1) %}
      | "~" edgeFiller "~" ">" {% graph.edge("out", 1) %}
      | "<" "~" edgeFiller "~" {% graph.edge("in", 2) %}
      | bareEdge {% id %}

bareEdge -> "->" {% graph.edge("out") %}
          | "-" {% graph.edge("both") %}
          | "<" "-" {% graph.edge("in") %}
          | "<" "->" {% graph.edge("both") %}
          | "~" {% graph.edge("undirected") %}
          | "~" ">" {% graph.edge("out") %}
          | "<" "~" {% graph.edge("in") %}

edgeFiller -> "[" filler ("COST" expression):? "]" {% ([, filler, cost]) => ({ ...filler, cost: cost?.[1] ?? null }) %}
            | "[" variable:? elementLabel:? hopRange recordFields:? whereClause:? "]" {% ([, variable, label, hops, properties, where]) => ({ variable, label, properties, where, cost: null, hops }) %}

filler -> variable:? elementLabel:? recordFields:? whereClause:? {% ([variable, label, properties, where]) => ({ variable, label, properties, where }) %}
        | variable:? elementLabel:? %parameter {% cypher.parameterFiller %}

elementLabel -> "IS" labelExpression {% second %}
              | colonLabels {% id %}

# `:A:B` is `:A&B`, as people who come from Cypher write it.
colonLabels -> (":" labelExpression):+ {% ([labels], place) => graph.labels("allLabels", labels.map(second), place) %}

labelExpression -> labelTerm ("|" ":":? labelTerm):* {% ([first, rest], place) => graph.labels("someLabel", [first, ...rest.map(third)], place) %}

labelTerm -> labelFactor ("&" labelFactor):* {% ([first, rest], place) => graph.labels("allLabels", [first, ...rest.map(second)], place) %}

labelFactor -> "!":* labelPrimary {% ([negations, operand], place) => (negations.length % 2 === 0 ? operand : { kind: "notLabel", operand, place }) %}

labelPrimary -> anyName {% ([{ text, place }]) => ({ kind: "label", name: text, place }) %}
              | dynamicLabel {% id %}
              | "%" {% (_, place) => ({ kind: "anyLabel", place }) %}
              | "(" labelExpression ")" {% second %}
