# GQL queries and their reading statements.

gqlQuery -> graphClause:? compositeQuery nextBlock:* {% graph.query %}

# These cannot be a part of a longer query.
loneStatement -> graphClause:? "ASSERT" expression ("AS" %string):? {% commands.assertion %}
               | graphClause:? "SHOW" shown shownColumns:? pageStatement:* whereClause:? result:? {% commands.show %}

shown -> "PROCEDURES" {% always({ kind: "showProcedures" }) %}
       | "ALL":? ("INDEX" | "INDEXES") {% always({ kind: "showIndexes", method: null }) %}
       | ("RANGE" | %identifier) ("INDEX" | "INDEXES") {% ([[word]]) => ({ kind: "showIndexes", method: indexes.methodOf(word) }) %}
       | "ALL" ("CONSTRAINT" | "CONSTRAINTS") {% always({ kind: "showConstraints", element: null, rule: null }) %}
       | ("NODE" | "RELATIONSHIP" | "PROPERTY" | "UNIQUE" | %identifier):* ("CONSTRAINT" | "CONSTRAINTS") {% commands.shownConstraints %}

shownColumns -> yieldClause {% id %}
              | "YIELD" "*" {% always("all") %}

graphClause -> ("GRAPH" | "USE") anyName {% graph.graphClause %}

nextBlock -> "NEXT" yieldClause:? graphClause:? compositeQuery {% graph.nextBlock %}

compositeQuery -> linearQuery (queryConjunction graphClause:? linearQuery):* {% graph.composite %}

queryConjunction -> setOperator {% id %}
                  | "OTHERWISE" {% select.otherwise %}

linearQuery -> gqlStatement:+ result:? {% ([statements, result], place) => graph.linear(statements, result, place) %}
             | result {% ([result], place) => graph.linear([], result, place) %}
             | "{" gqlQuery "}" {% ([, nested], place) => graph.linear([], nested, place) %}

result -> "RETURN" projection orderByClause:? resultPage {% graph.returnClause %}
        | "FINISH" {% always("finish") %}

projection -> setQuantifier:? commaList[returnItem] groupByClause:? havingClause:? {% select.projection %}

returnItem -> expression asAlias:? {% select.item %}
            | starItem {% id %}

resultPage -> offsetClause:? limitClause:? {% ([offset, limit]) => ({ offset, limit }) %}
            | limitClause offsetClause {% ([limit, offset], place) => ({ offset, limit, limitFirst: place }) %}

limitClause -> "LIMIT" additive {% second %}

offsetClause -> ("OFFSET" | "SKIP") additive {% second %}

gqlStatement -> matchStatement {% id %}
              | callStatement {% id %}
              | "OPTIONAL" optionalBody {% ([, statements], place) => ({ kind: "optional", statements, place }) %}
              | "FILTER" "WHERE":? expression {% ([, , condition], place) => ({ kind: "filter", condition, place }) %}
              | "LET" commaList[letDefinition] {% ([, definitions], place) => ({ kind: "letStatement", definitions, place }) %}
              | "FOR" variable "IN" expression position:? {% graph.forStatement %}
              | "UNWIND" expression asAlias {% ([, list, variable], place) => ({ kind: "for", variable, list, position: null, place }) %}
              | "WITH" projection whereClause:? {% graph.withStatement %}
              | pageStatement whereClause:? {% graph.followedByWhere %}
              | sampleClause {% ([sample], place) => ({ kind: "sample", sample, place }) %}
              | writeStatement {% id %}

pageStatement -> orderByClause {% ([items], place) => ({ kind: "orderBy", items, place }) %}
               | limitClause {% ([count], place) => ({ kind: "limit", count, place }) %}
               | offsetClause {% ([count], place) => ({ kind: "offset", count, place }) %}

matchStatement -> "MATCH" graphPattern yieldClause:? {% ([, pattern, yields], place) => ({ kind: "match", pattern, yields, place }) %}

optionalBody -> matchStatement
              | callStatement {% ([statements]) => [statements].flat() %}
              | "{" gqlStatement:+ "}" {% ([, statements]) => statements.flat() %}
              | "(" gqlStatement:+ ")" {% ([, statements]) => statements.flat() %}

callStatement -> "CALL" callImports:? "{" gqlQuery "}" {% ([, imports, , query], place) => ({ kind: "callQuery", imports, query, place }) %}
               | procedureStatement {% cypher.callOrSetVector %}
               | procedureStatement "YIELD" "*" {% id %}
               | procedureStatement yieldClause whereClause:? {% ([call, yields, where]) => graph.followedByWhere([{ ...call, yields }, where]) %}

procedureStatement -> "CALL" procedureCall {% ([, call], place) => ({ kind: "callProcedure", ...call, yields: null, place }) %}
                    | "CALL" %identifier ("." %word):+ {% cypher.bareProcedureCall %}

callImports -> "(" variables:? ")" {% ([, names]) => names ?? [] %}
             | "(" "*" ")" {% always("all") %}

yieldClause -> "YIELD" commaList[yieldItem] {% second %}

yieldItem -> variable asAlias:? {% ([name, alias]) => ({ name, alias }) %}

letDefinition -> variable "=" expression {% expressions.definition %}

position -> "WITH OFFSET" alias:? {% ([, name], place) => ({ from: 0, name: name ?? { text: "offset", place } }) %}
          | "WITH ORDINALITY" alias:? {% ([, name], place) => ({ from: 1, name: name ?? { text: "ordinality", place } }) %}

# What may stand in the braces of EXISTS, VALUE, ARRAY, COUNT and IN.
gqlSubquery -> gqlQuery {% id %}
             | graphClause:? graphPattern {% graph.patternQuery %}
