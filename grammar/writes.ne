# Statements that change the graph. The binder checks that a pattern is one that can be inserted.

writeStatement -> ("INSERT" | "CREATE") commaList[pathPattern] {% ([, paths], place) => ({ kind: "insert", paths, place }) %}
                | setClause {% ([changes], place) => ({ kind: "set", changes, place }) %}
                | "REMOVE" commaList[removeItem] {% ([, changes], place) => ({ kind: "set", changes, place }) %}
                | detach:? "DELETE" expressions {% ([detach, , targets], place) => ({ kind: "delete", detach: detach === true, targets, place }) %}
                | "MERGE" pathPattern mergeAction:* {% graph.merge %}
                | "FOREACH" "(" iteration "list bar" writeStatement:+ ")" {% graph.forEach %}

detach -> "DETACH" {% always(true) %}
        | "NODETACH" {% always(false) %}

mergeAction -> "ON" ("CREATE" | "INSERT" | "MATCH") setClause {% ([, [event], changes]) => ({ onMatch: event.text === "MATCH", changes }) %}

setClause -> "SET" commaList[setItem] {% second %}

setItem -> changedProperty "=" expression {% ([target, , value]) => cypher.propertyChange(target, value) %}
         | variable "=" expression {% ([variable, , value]) => ({ kind: "setProperties", element: expressions.reference([variable]), replace: true, value }) %}
         | variable "+" "=" expression {% ([variable, , , value]) => ({ kind: "setProperties", element: expressions.reference([variable]), replace: false, value }) %}
         | variable labelNames {% ([variable, labels]) => ({ kind: "addLabels", element: expressions.reference([variable]), labels }) %}

removeItem -> changedProperty {% ([target], place) => cypher.propertyChange(target, { kind: "literal", value: null, place }) %}
            | variable labelNames {% ([variable, labels]) => ({ kind: "removeLabels", element: expressions.reference([variable]), labels }) %}

changedProperty -> changedElement "." anyName {% ([element, , property]) => ({ element, property }) %}
                 | changedElement "[" expression "]" {% ([element, , key]) => ({ element, key }) %}

changedElement -> variable {% expressions.reference %}
                | "(" expression ")" {% second %}

changedLabel -> anyName {% ([{ text, place }]) => ({ kind: "label", name: text, place }) %}
              | dynamicLabel {% id %}

labelNames -> (":" | "IS") changedLabel ((":" | "&") changedLabel):* {% ([, first, rest]) => [first, ...rest.map(second)] %}
