# Function calls, the special forms that look like them, and windows.

call -> functionName "(" callBody ")" ("OVER" window):? {% expressions.call %}
      | ("CAST" | "SAFE_CAST") "(" expression "AS" valueType castFormat:? ")" {% expressions.cast %}
      | functionName "(" expression "FROM" expression timeZone:? ")" {% expressions.callFrom %}
      | functionName "(" trimSide expression:? "FROM" expression ")" {% expressions.trimSide %}

functionName -> %callable {% ([token]) => [token.value.toUpperCase()] %}
              | %identifier ("." %word):+ {% ([first, rest]) => [first, ...rest.map(second)].map((token) => token.value.toUpperCase()) %}

procedureCall -> dottedName "(" commaList[procedureArgument]:? ")" {% ([text, , args], place) => ({ name: { text, place }, args: args ?? [] }) %}

procedureArgument -> (variable "=>"):? expression {% ([named, value]) => ({ name: named?.[0] ?? null, value }) %}

callBody -> setQuantifier:? callArguments nullHandling:? whereClause:? havingModifier:? orderByClause:? limitClause:? {% expressions.callBody %}
          | null {% expressions.emptyCallBody %}

callArguments -> "*" {% always("*") %}
               | commaList[argument] {% id %}

argument -> argumentValue {% ([value]) => ({ name: null, value }) %}
          | expression asAlias {% ([value, alias]) => ({ name: null, value, alias }) %}
          | variable "=>" argumentValue {% ([name, , value]) => ({ name, value }) %}

argumentValue -> expression {% id %}
               | lambdaParameters "->" expression {% ([parameters, , body], place) => ({ kind: "lambda", parameters, body, place }) %}

lambdaParameters -> variable
                  | "(" variables:? ")" {% ([, names]) => names ?? [] %}

nullHandling -> "IGNORE" "NULLS" {% always("ignore") %}
              | "RESPECT" "NULLS" {% always("respect") %}

havingModifier -> "HAVING" ("MIN" | "MAX") expression {% ([, [keep], value]) => ({ keep: keep.text.toLowerCase(), value }) %}

castFormat -> "FORMAT" expression timeZone:? {% ([, format, timeZone]) => ({ format, timeZone }) %}

timeZone -> "AT TIME ZONE" expression {% second %}

trimSide -> ("LEADING" | "TRAILING" | "BOTH") {% keyword %}

window -> variable {% ([base], place) => ({ base, partitionBy: [], orderBy: [], frame: null, place }) %}
        | "(" variable:? partitionByClause:? orderByClause:? frame:? ")" {% ([, base, partitionBy, orderBy, frame], place) => ({ base, partitionBy: partitionBy ?? [], orderBy: orderBy ?? [], frame, place }) %}

partitionByClause -> "PARTITION" "BY" expressions {% third %}

frame -> frameUnit frameBound {% ([unit, start], place) => ({ unit, start, end: { kind: "currentRow" }, place }) %}
       | frameUnit "BETWEEN" frameBound "AND" frameBound {% ([unit, , start, , end], place) => ({ unit, start, end, place }) %}

frameUnit -> "ROWS" {% always("rows") %}
           | "RANGE" {% always("range") %}

frameBound -> "UNBOUNDED PRECEDING" {% always({ kind: "unboundedPreceding" }) %}
            | "UNBOUNDED FOLLOWING" {% always({ kind: "unboundedFollowing" }) %}
            | "CURRENT ROW" {% always({ kind: "currentRow" }) %}
            | additive "PRECEDING" {% ([offset]) => ({ kind: "preceding", offset }) %}
            | additive "FOLLOWING" {% ([offset]) => ({ kind: "following", offset }) %}
