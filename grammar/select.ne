# SQL queries. A query that is nothing but another in parentheses is kept apart from the rest, so that `((SELECT 1))`
# has one reading wherever it stands.

query -> bareQuery {% id %}
       | parenthesizedQuery {% id %}

parenthesizedQuery -> "(" query ")" {% second %}

bareQuery -> withClause:? queryBody queryTail:? {% select.query %}
           | withClause parenthesizedQuery queryTail:? {% select.query %}
           | parenthesizedQuery queryTail {% ([body, tail], place) => select.query([null, body, tail], place) %}

queryBody -> select {% id %}
           | queryTerm (setOperator queryTerm):+ {% select.setChain %}

queryTerm -> select {% id %}
           | parenthesizedQuery {% id %}

queryTail -> orderByClause sqlPage:? {% ([orderBy, page]) => ({ orderBy, ...page }) %}
           | sqlPage {% id %}

sqlPage -> limitClause ("OFFSET" additive):? {% ([limit, offset]) => ({ limit, offset: offset?.[1] ?? null }) %}
         | "LIMIT" "ALL" ("OFFSET" additive):? {% ([, , offset]) => ({ offset: offset?.[1] ?? null }) %}

withClause -> "WITH" "RECURSIVE":? commaList[commonTable] {% ([, recursive, tables]) => ({ recursive: recursive !== null, tables }) %}

commonTable -> variable "AS" parenthesizedQuery depthClause:? {% ([name, , query, depth]) => ({ name, query, depth }) %}

depthClause -> "WITH DEPTH" asAlias:? depthRange:? {% ([, name, range], place) => ({ name: name ?? { text: "depth", place }, min: null, max: null, ...range }) %}

depthRange -> "BETWEEN" depthBound "AND" depthBound {% ([, min, , max]) => ({ min, max }) %}
            | "MAX" depthBound {% ([, max]) => ({ max }) %}

depthBound -> count {% id %}
            | "UNBOUNDED" {% always(null) %}

setOperator -> outerMode:? ("UNION" | "INTERSECT" | "EXCEPT") setQuantifier:? columnMatch:? {% select.setOperator %}

outerMode -> "INNER" {% always("inner") %}
           | "LEFT" "OUTER":? {% always("left") %}
           | "FULL" "OUTER":? {% always("full") %}
           | "OUTER" {% always("full") %}

setQuantifier -> ("ALL" | "DISTINCT") {% keyword %}

columnMatch -> "BY" "NAME" ("ON" columnList):? {% ([, , on]) => ({ byName: "strict", columns: on?.[1] ?? null }) %}
             | "STRICT":? "CORRESPONDING" ("BY" columnList):? {% ([strict, , by]) => ({ byName: strict ? "strict" : "corresponding", columns: by?.[1] ?? null }) %}

columnList -> "(" variables ")" {% second %}

select -> "SELECT" selectHead fromClause:? whereClause:? groupByClause:? havingClause:? qualifyClause:? windowClause:? {% select.select %}
        | "SELECT" selectHead fromMatch noClause groupByClause:? havingClause:? qualifyClause:? windowClause:? {% select.select %}

# ISO's way to select from a graph. The pattern takes the WHERE.
fromMatch -> "FROM" variable "MATCH" graphPattern {% graph.fromMatch %}

noClause -> null {% always(null) %}

# One edition of the manual puts the privacy clause after the list.
selectHead -> privacyClause:? selectMode selectList {% ([privacy, mode, items]) => ({ ...mode, privacy, items }) %}
            | selectMode selectList privacyClause {% ([mode, items, privacy]) => ({ ...mode, privacy, items }) %}

privacyClause -> ("WITH ANONYMIZATION" | "WITH DIFFERENTIAL_PRIVACY" | "WITH AGGREGATION_THRESHOLD") "OPTIONS" "(" commaList[option]:? ")" {% privacy.clause %}

option -> variable "=" expression {% expressions.definition %}

selectMode -> setQuantifier:? selectAs:? {% ([quantifier, as]) => ({ quantifier, as }) %}
            | selectAs setQuantifier {% ([as, quantifier]) => ({ quantifier, as }) %}

selectAs -> "AS" messageType {% select.selectAs %}
          | "AS" "STRUCT" {% always("struct") %}

selectList -> commaList[selectItem] "trailing comma":? {% id %}

selectItem -> expression alias:? {% select.item %}
            | starItem {% id %}

starItem -> (postfix "."):? "*" ("EXCEPT" columnList):? ("REPLACE" "(" commaList[replacement] ")"):? {% select.star %}

replacement -> expression alias {% expressions.aliased %}

whereClause -> "WHERE" expression {% second %}

havingClause -> "HAVING" expression {% second %}

qualifyClause -> "QUALIFY" expression {% second %}

windowClause -> "WINDOW" commaList[namedWindow] {% second %}

namedWindow -> variable "AS" window {% ([name, , window]) => ({ name, window }) %}

groupByClause -> "GROUP" "BY" "ALL" {% (_, place) => ({ kind: "groupAll", place }) %}
               | "GROUP" "BY" groupItems {% ([, , items], place) => ({ kind: "groupItems", items, place }) %}

groupItems -> commaList[groupItem] {% id %}

groupItem -> expression asAlias:? {% ([key, alias], place) => ({ kind: "keys", keys: [key], alias, place }) %}
           | "(" ")" {% (_, place) => ({ kind: "keys", keys: [], alias: null, place }) %}
           | "ROLLUP" "(" groupItems ")" {% select.groupingSets("rollup") %}
           | "CUBE" "(" groupItems ")" {% select.groupingSets("cube") %}
           | "GROUPING SETS" "(" groupItems ")" {% select.groupingSets("groupingSets") %}

orderByClause -> "ORDER" "BY" commaList[orderItem] {% third %}

orderItem -> expression collation:? descending:? nullOrder:? {% ([value, collation, descending, nulls]) => ({ value, collation, descending: descending === true, nulls }) %}

collation -> "COLLATE" %string {% ([, token], place) => ({ kind: "literal", value: token.value, place }) %}
           | "COLLATE" %parameter {% ([, token], place) => expressions.parameter([token], place) %}

descending -> ("ASC" | "ASCENDING") {% always(false) %}
            | ("DESC" | "DESCENDING") {% always(true) %}

nullOrder -> "NULLS" "FIRST" {% always("first") %}
           | "NULLS" "LAST" {% always("last") %}
