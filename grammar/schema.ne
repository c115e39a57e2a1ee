# Graphs, indexes and constraints.

graphCommand -> "CREATE" "PROPERTY":? "GRAPH" ifNotExists:? anyName openGraphType:? {% ([, , , ifNotExists, name], place) => ({ kind: "createGraph", name: name.text, ifNotExists: ifNotExists !== null, place }) %}
              | "DROP" "PROPERTY":? "GRAPH" ifExists:? anyName {% ([, , , ifExists, name], place) => ({ kind: "dropGraph", name: name.text, ifExists: ifExists !== null, place }) %}

openGraphType -> "TYPED":? "ANY" ("PROPERTY":? "GRAPH"):?

ifNotExists -> "IF" "NOT" "EXISTS"

ifExists -> "IF" "EXISTS"

schemaStatement -> "CREATE" "UNIQUE":? "INDEX" schemaName indexTarget {% graph.createIndex %}
                 | "CREATE" ("RANGE" | %identifier) "INDEX" schemaName indexTarget {% cypher.createIndexOfKind %}
                 | "CREATE" "CONSTRAINT" schemaName "ON" schemaPattern %identifier ownedProperties "IS" constraintRule {% cypher.assertedConstraint %}
                 | "CREATE" "CONSTRAINT" schemaName "FOR" schemaPattern "REQUIRE" ownedProperties "IS" constraintRule {% graph.createConstraint %}
                 | "DROP" "INDEX" droppedName {% ([, , dropped], place) => ({ kind: "dropIndex", ...dropped, place }) %}
                 | "DROP" "CONSTRAINT" droppedName {% ([, , dropped], place) => ({ kind: "dropConstraint", ...dropped, place }) %}
                 | "SHOW" "ALL":? ("INDEX" | "INDEXES") {% (_, place) => ({ kind: "showIndexes", place }) %}
                 | "SHOW" "ALL":? ("CONSTRAINT" | "CONSTRAINTS") {% (_, place) => ({ kind: "showConstraints", place }) %}

schemaName -> variable:? ifNotExists:? {% ([name, ifNotExists]) => ({ name, ifNotExists: ifNotExists !== null }) %}
            | ifNotExists variable {% ([, name]) => ({ name, ifNotExists: true }) %}

droppedName -> anyName ifExists:? {% ([name, ifExists]) => ({ name, ifExists: ifExists !== null }) %}
             | ifExists anyName {% ([, name]) => ({ name, ifExists: true }) %}

indexTarget -> "FOR" schemaPattern "ON" ownedProperties {% ([, pattern, , properties]) => graph.schemaTarget(pattern, properties) %}
             | "ON" elementKind:? ":":? anyName "(" commaList[anyName] ")" {% ([, element, , label, , properties]) => ({ element, label, properties }) %}

elementKind -> "NODE" {% always("node") %}
             | "EDGE" {% always("edge") %}

schemaPattern -> "(" labelledVariable ")" {% ([, named]) => ({ element: "node", ...named }) %}
               | "(" ")" "<":? "-" "[" labelledVariable "]" ("-" | "->") "(" ")" {% ([, , , , , named]) => ({ element: "edge", ...named }) %}

labelledVariable -> variable (":" | "IS") anyName {% ([variable, , label]) => ({ variable, label }) %}

ownedProperties -> ownedProperty
                 | "(" commaList[ownedProperty] ")" {% second %}

ownedProperty -> variable "." anyName {% ([owner, , property]) => ({ owner, property }) %}

constraintRule -> ("NODE" | "RELATIONSHIP"):? "UNIQUE" {% always("unique") %}
                | ("NODE" | "RELATIONSHIP"):? %identifier {% cypher.keyRule %}
                | "NOT" "NULL" {% always("notNull") %}
