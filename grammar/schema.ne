# Graphs, indexes and constraints.

graphCommand -> "CREATE" "PROPERTY":? "GRAPH" ifNotExists:? anyName openGraphType:? {% ([, , , ifNotExists, name], place) => ({ kind: "createGraph", name: name.text, ifNotExists: ifNotExists !== null, place }) %}
              | "DROP" "PROPERTY":? "GRAPH" ifExists:? anyName {% ([, , , ifExists, name], place) => ({ kind: "dropGraph", name: name.text, ifExists: ifExists !== null, place }) %}

openGraphType -> "TYPED":? "ANY" ("PROPERTY":? "GRAPH"):?

ifNotExists -> "IF" "NOT" "EXISTS"

ifExists -> "IF" "EXISTS"

# Before version 5, Neo4j wrote ON and ASSERT for FOR and REQUIRE.
schemaStatement -> "CREATE" "UNIQUE":? "INDEX" schemaName indexTarget {% graph.createIndex %}
                 | "CREATE" ("RANGE" | %identifier) "INDEX" schemaName indexTarget indexClauses {% indexes.createIndexOfKind %}
                 | "CREATE" "CONSTRAINT" schemaName "ON" schemaPattern "ASSERT" ownedProperties "IS" constraintRule {% graph.createConstraint %}
                 | "CREATE" "CONSTRAINT" schemaName "FOR" schemaPattern "REQUIRE" ownedProperties "IS" constraintRule {% graph.createConstraint %}
                 | "CREATE" "CONSTRAINT" schemaName "FOR" schemaPattern "REQUIRE" ownedProperties (":" ":") allowedTypes {% graph.createConstraint %}
                 | "DROP" %identifier:? "INDEX" droppedName {% ([, word, , dropped], place) => ({ kind: "dropIndex", method: indexes.methodOf(word), ...dropped, place }) %}
                 | "DROP" "CONSTRAINT" droppedName {% ([, , dropped], place) => ({ kind: "dropConstraint", ...dropped, place }) %}

schemaName -> variable:? ifNotExists:? {% ([name, ifNotExists]) => ({ name, ifNotExists: ifNotExists !== null }) %}
            | ifNotExists variable {% ([, name]) => ({ name, ifNotExists: true }) %}

droppedName -> anyName ifExists:? {% ([name, ifExists]) => ({ name, ifExists: ifExists !== null }) %}
             | ifExists anyName {% ([, name]) => ({ name, ifExists: true }) %}

indexTarget -> "FOR" schemaPattern "ON" ownedProperties {% ([, pattern, , properties]) => graph.schemaTarget(pattern, properties) %}
             | "FOR" schemaPattern "ON" %identifier "[" commaList[ownedProperty] "]" {% indexes.eachTarget %}
             | "ON" elementKind:? ":":? anyName "(" commaList[anyName] ")" {% ([, element, , label, , properties]) => ({ element, label, otherLabels: [], properties }) %}

indexClauses -> storing:? presentKey:? indexOptions:? {% ([storing, present, options]) => ({ storing, present, options }) %}

storing -> %identifier "(" commaList[anyName] ")" {% indexes.storing %}

presentKey -> "WHERE" anyName "IS" "NOT" "NULL" {% second %}

indexOptions -> "OPTIONS" "(" commaList[option]:? ")" {% ([word, , given]) => ({ given: given ?? [], place: word.place }) %}
              | "OPTIONS" recordFields {% ([word, given]) => ({ given, place: word.place }) %}

elementKind -> "NODE" {% always("node") %}
             | "EDGE" {% always("edge") %}

schemaPattern -> "(" labelledVariable otherLabel:* ")" {% ([, named, otherLabels]) => ({ element: "node", ...named, otherLabels }) %}
               | "(" ")" "<":? "-" "[" labelledVariable otherLabel:* "]" ("-" | "->") "(" ")" {% ([, , , , , named, otherLabels]) => ({ element: "edge", ...named, otherLabels }) %}

otherLabel -> "|" anyName {% second %}

labelledVariable -> variable (":" | "IS") anyName {% ([variable, , label]) => ({ variable, label }) %}

ownedProperties -> ownedProperty
                 | "(" commaList[ownedProperty] ")" {% second %}

ownedProperty -> variable "." anyName {% ([owner, , property]) => ({ owner, property }) %}

constraintRule -> ("NODE" | "RELATIONSHIP"):? "UNIQUE" {% always("unique") %}
                | ("NODE" | "RELATIONSHIP"):? %identifier {% cypher.keyRule %}
                | "NOT" "NULL" {% always("notNull") %}
                | typed allowedTypes {% second %}

allowedTypes -> allowedType ("|" allowedType):* {% ([first, rest]) => [first, ...rest.map(second)] %}

allowedType -> valueType {% ([type]) => ({ type, refusesNullItems: false }) %}
             | ("ARRAY" | %identifier) "<" valueType "NOT" "NULL" ">" {% (values, place) => ({ type: expressions.containerType(values, place), refusesNullItems: true }) %}
