# Statements that change the graph. The binder checks that a pattern is one that can be inserted.

writeStatement -> "INSERT" commaList[pathPattern] {% ([, paths], place) => ({ kind: "insert", paths, place }) %}
                | setClause {% ([changes], place) => ({ kind: "set", changes, place }) %}
                | "REMOVE" commaList[removeItem] {% ([, changes], place) => ({ kind: "set", changes, place }) %}
                | detach:? "DELETE" expressions {% ([detach, , targets], place) => ({ kind: "delete", detach: detach === true, targets, place }) %}
                | "MERGE" pathPattern mergeAction:* {% graph.merge %}
                | "FOREACH" "(" iteration "list bar" writeStatement:+ ")" {% graph.forEach %}

detach -> "DETACH" {% always(true) %}
        | "NODETACH" {% always(false) %}

mergeAction -> "ON" ("CREATE" | "INSERT" | "MATCH") setClause {% ([, [event], changes]) => ({ onMatch: event.text === "MATCH", changes }) %}

setClause -> "SET" commaList[setItem] {% second %}

setItem -> variable "." anyName "=" expression {% ([variable, , property, , value]) => ({ kind: "setProperty", variable, property, value }) %}
         | variable "=" expression {% ([variable, , value]) => ({ kind: "setProperties", variable, replace: true, value }) %}
         | variable "+" "=" expression {% ([variable, , , value]) => ({ kind: "setProperties", variable, replace: false, value }) %}
         | variable labelNames {% ([variable, labels]) => ({ kind: "addLabels", variable, labels }) %}

removeItem -> variable "." anyName {% ([variable, , property], place) => ({ kind: "setProperty", variable, property, value: { kind: "literal", value: null, place } }) %}
            | variable labelNames {% ([variable, labels]) => ({ kind: "removeLabels", variable, labels }) %}

labelNames -> (":" | "IS") anyName ((":" | "&") anyName):* {% ([, first, rest]) => [first, ...rest.map(second)] %}
