# Expressions that need no precedence: literals, constructors, CASE and subqueries.

primary -> variable {% expressions.reference %}
         | literal {% id %}
         | %parameter {% expressions.parameter %}
         | parenthesized {% id %}
         | call {% id %}
         | construction {% id %}
         | newMessage {% id %}
         | listExpression {% id %}
         | patternExpression {% id %}
         | mapProjection {% id %}
         | caseExpression {% id %}
         | subquery {% id %}
         | "LET" commaList[localDefinition] "IN" expression "END" {% ([, definitions, , body], place) => ({ kind: "let", definitions, body, place }) %}
         | "WITH" "(" commaList[withDefinition] "," expression ")" {% ([, , definitions, , body], place) => ({ kind: "let", definitions, body, place }) %}

literal -> %string {% expressions.literal %}
         | %bytes {% expressions.literal %}
         | %integer {% expressions.integer %}
         | %float {% expressions.float %}
         | "TRUE" {% (_, place) => ({ kind: "literal", value: true, place }) %}
         | "FALSE" {% (_, place) => ({ kind: "literal", value: false, place }) %}
         | "NULL" {% (_, place) => ({ kind: "literal", value: null, place }) %}
         | %identifier %string {% expressions.typedLiteral %}
         | "INTERVAL" bitwiseOr %identifier ("TO" %identifier):? {% expressions.interval %}

parenthesized -> "(" expressions ")" {% expressions.parenthesized %}
               | "(" bareQuery ")" {% ([, query], place) => expressions.parenthesized([null, [{ kind: "subquery", mode: "scalar", query, place }]], place) %}

construction -> listLiteral {% id %}
             | "ARRAY" "<" type ">" listItems {% ([, , elementType, , items], place) => ({ kind: "array", elementType, items, place }) %}
             | "LIST[" expressions:? "]" {% ([, items], place) => ({ kind: "array", elementType: null, items: items ?? [], place }) %}
             | "PATH[" expressions "]" {% ([, items], place) => expressions.plainCall("PATH", items, place) %}
             | "STRUCT" "(" structFields:? ")" {% ([, , fields], place) => ({ kind: "struct", type: null, tuple: false, fields: fields ?? [], place }) %}
             | structType "(" structFields:? ")" {% ([type, , fields], place) => ({ kind: "struct", type, tuple: false, fields: fields ?? [], place }) %}
             | "RECORD":? recordFields {% ([, fields], place) => ({ kind: "record", fields, place }) %}

listLiteral -> "ARRAY":? listItems {% ([, items], place) => ({ kind: "array", elementType: null, items, place }) %}

listItems -> "[" expressions:? "]" {% ([, items]) => items ?? [] %}

structFields -> commaList[structField] {% id %}

structField -> expression asAlias:? {% expressions.aliased %}

recordFields -> "{" commaList[recordField]:? "}" {% ([, fields]) => fields ?? [] %}

recordField -> anyName ":" expression {% expressions.definition %}

# Its value holds no IN outside of brackets, so that the first IN is the LET's own.
localDefinition -> variable "=" bitwiseOr comparisonPredicate:? {% ([name, , value, compare]) => ({ name, value: compare?.(value) ?? value }) %}

withDefinition -> variable "AS" expression {% expressions.definition %}

caseExpression -> "CASE" searchedBranch:+ elseClause:? "END" {% ([, branches, otherwise], place) => ({ kind: "case", operand: null, branches, otherwise, place }) %}
                | "CASE" expression simpleBranch:+ elseClause:? "END" {% ([, operand, branches, otherwise], place) => ({ kind: "case", operand, branches, otherwise, place }) %}

searchedBranch -> "WHEN" expression "THEN" expression {% ([, when, , result]) => ({ when, result }) %}

simpleBranch -> "WHEN" commaList[whenOperand] "THEN" expression {% expressions.simpleBranch %}

whenOperand -> expression {% ([right], place) => expressions.comparison([[{ text: "=" }], right], place) %}
             | comparisonPredicate {% id %}
             | labelPredicate {% id %}
             | isPredicate {% id %}

elseClause -> "ELSE" expression {% second %}

subquery -> "ARRAY" parenthesizedQuery {% expressions.subquery("array", 1) %}
          | "EXISTS" parenthesizedQuery {% expressions.subquery("exists", 1) %}
          | "EXISTS" "(" gqlSubquery ")" {% expressions.subquery("exists", 2) %}
          | "EXISTS" "{" gqlSubquery "}" {% expressions.subquery("exists", 2) %}
          | "ARRAY" "{" gqlSubquery "}" {% expressions.subquery("array", 2) %}
          | "EXISTS" "(" variable "." anyName ")" {% expressions.propertyExists %}
          | "NONE" "(" gqlSubquery ")" {% expressions.noRows %}
          | "NONE" "{" gqlSubquery "}" {% expressions.noRows %}
          | %identifier "{" gqlSubquery "}" {% expressions.namedSubquery %}
