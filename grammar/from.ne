# The FROM clause. Joins are read as a flat list, since `A JOIN B JOIN C ON x ON y` nests by counting conditions.

fromClause -> "FROM" fromItem joinStep:* {% ([, first, steps]) => select.joins(first, steps) %}

joinStep -> joinType fromItem joinCondition:* {% ([type, item, conditions], place) => ({ type, item, conditions, place }) %}

joinType -> "," {% always("comma") %}
          | "CROSS" "JOIN" {% always("cross") %}
          | "INNER":? joinMethod:? "JOIN" {% always("inner") %}
          | ("LEFT" | "RIGHT" | "FULL") "OUTER":? joinMethod:? "JOIN" {% ([[side]]) => side.text.toLowerCase() %}
          | "NATURAL" joinType {% select.naturalJoin %}

# Spanner's hint. The planner chooses for itself.
joinMethod -> "HASH"

joinCondition -> "ON" expression {% ([, on]) => ({ on }) %}
               | "USING" columnList {% ([, using]) => ({ using }) %}

fromItem -> tablePrimary {% id %}
          | fromItem sampleClause {% ([input, sample], place) => ({ kind: "sampled", input, sample, place }) %}
          | fromItem "PIVOT" "(" commaList[pivotItem] "FOR" bitwiseOr "IN" "(" commaList[pivotItem] ")" ")" alias:? {% select.pivot %}
          | fromItem "UNPIVOT" includeNulls:? "(" unpivotColumns "FOR" variable "IN" "(" commaList[unpivotGroup] ")" ")" alias:? {% select.unpivot %}

tablePrimary -> tablePath alias:? withOffset:? {% ([path, alias, offset], place) => ({ kind: "tablePath", path, alias, offset, place }) %}
              | unnest alias:? withOffset:? {% ([array, alias, offset], place) => ({ kind: "unnest", array, alias, offset, place }) %}
              | "UNNEST" "(" unnestArguments ")" alias:? withOffset:? {% ([, , args, , alias, offset], place) => ({ kind: "zippedUnnest", args, alias, offset, place }) %}
              | procedureCall alias:? {% ([call, alias], place) => ({ kind: "tableFunction", ...call, alias, place }) %}
              | "LATERAL":? parenthesizedQuery alias:? {% ([lateral, query, alias], place) => ({ kind: "derivedTable", query, lateral: lateral !== null, alias, place }) %}
              | "GRAPH_TABLE" "(" anyName graphTableBody ")" alias:? {% graph.graphTable %}
              | parenthesizedJoin alias:? {% ([input, alias], place) => (alias ? { kind: "aliasedJoin", input, alias, place } : input) %}

tablePath -> variable {% expressions.reference %}
           | tablePath "." anyName {% expressions.dot %}
           | tablePath "[" expression "]" {% expressions.subscript %}

unnest -> "UNNEST" "(" expression ")" {% third %}

# Anything but one array with no alias.
unnestArguments -> expression asAlias {% ([value, alias]) => [{ name: null, value, alias }] %}
                 | argument ("," argument):+ {% ([first, rest]) => [first, ...rest.map(second)] %}

withOffset -> "WITH OFFSET" alias:? {% ([, name], place) => name ?? { text: "offset", place } %}

parenthesizedJoin -> "(" fromItem joinStep:+ ")" {% select.parenthesizedJoin %}
                   | "(" parenthesizedJoin ")" {% second %}

graphTableBody -> gqlQuery {% id %}
                | matchStatement "COLUMNS" "(" commaList[selectItem] ")" {% graph.columnsQuery %}

pivotItem -> expression alias:? {% expressions.aliased %}

includeNulls -> "INCLUDE" "NULLS" {% always(true) %}
              | "EXCLUDE" "NULLS" {% always(false) %}

unpivotColumns -> unpivotColumn
                | "(" commaList[unpivotColumn] ")" {% second %}

unpivotColumn -> (variable "."):? variable {% ([table, name]) => ({ ...name, table: table?.[0] ?? null }) %}

unpivotGroup -> unpivotColumns ("AS":? unpivotLabel):? {% ([columns, label]) => ({ columns, label: label?.[1] ?? null }) %}

unpivotLabel -> %string {% expressions.literal %}
              | %integer {% expressions.integer %}

sampleClause -> "TABLESAMPLE" %identifier "(" additive ("PERCENT" | "ROWS") partitionByClause:? ")" sampleOptions:? {% select.sample %}

sampleOptions -> sampleSeed sampleWeight:? {% ([seed, weight]) => ({ seed, weight }) %}
               | sampleWeight sampleSeed:? {% ([weight, seed]) => ({ seed, weight }) %}

sampleSeed -> "REPEATABLE" "(" expression ")" {% third %}

sampleWeight -> "WITH WEIGHT" alias:? {% ([, name], place) => name ?? { text: "weight", place } %}
