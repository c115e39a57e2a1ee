# Function calls, the special forms that look like them, and windows.

call -> functionName "(" callBody ")" ("OVER" window):? {% expressions.call %}
      | ("CAST" | "SAFE_CAST") "(" expression "AS" valueType castFormat:? ")" {% expressions.cast %}
      | functionName "(" expression "FROM" expression timeZone:? ")" {% expressions.callFrom %}
      | functionName "(" trimSide expression:? "FROM" expression ")" {% expressions.trimSide %}

functionName -> %callable {% ([token]) => [token.value.toUpperCase()] %}
              | %identifier ("." %word):+ {% ([first, rest]) => [first, ...rest.map(second)].map((token) => token.value.toUpperCase()) %}

procedureCall -> procedureName "(" commaList[procedureArgument]:? ")" {% ([text, , args], place) => ({ name: { text, place }, args: args ?? [] }) %}

procedureName -> dottedName {% id %}
               | "SHORTESTPATH" {% ([token]) => token.value %}

procedureArgument -> (variable "=>"):? expression {% ([named, value]) => ({ name: named?.[0] ?? null, value }) %}

callBody -> setQuantifier:? callArguments nullHandling:? whereClause:? rowSelection:? orderByClause:? limitClause:? {% expressions.callBody %}
          | callArguments "CLAMPED" "BETWEEN" bitwiseOr "AND" bitwiseOr {% expressions.clampedCallBody %}
          | null {% expressions.emptyCallBody %}

# What follows `value.` in a chained call, whose first argument is that value.
chainedCall -> chainedName "(" chainedBody ")" ("OVER" window):? {% expressions.call %}

chainedName -> %word {% ([token]) => [token.value.toUpperCase()] %}
             | "(" dottedName ")" {% ([, name]) => name.toUpperCase().split(".") %}

chainedBody -> setQuantifier:? plainArguments:? nullHandling:? whereClause:? rowSelection:? orderByClause:? limitClause:? {% expressions.callBody %}

callArguments -> "*" ("," namedArgument):* {% ([, rest]) => ({ star: true, args: rest.map(second) }) %}
               | plainArguments {% id %}

plainArguments -> commaList[argument] {% ([args]) => ({ star: false, args }) %}

argument -> argumentValue {% ([value]) => ({ name: null, value }) %}
          | expression asAlias {% ([value, alias]) => ({ name: null, value, alias }) %}
          | expression "AS" fieldPath {% ([value, , path]) => ({ name: null, value, alias: path[0], path }) %}
          | namedArgument {% id %}

namedArgument -> variable "=>" argumentValue {% ([name, , value]) => ({ name, value }) %}

argumentValue -> expression {% id %}
               | lambdaParameters "->" expression {% ([parameters, , body], place) => ({ kind: "lambda", parameters, body, place }) %}

lambdaParameters -> variable
                  | "(" variables:? ")" {% ([, names]) => names ?? [] %}

nullHandling -> "IGNORE" "NULLS" {% always("ignore") %}
              | "RESPECT" "NULLS" {% always("respect") %}

rowSelection -> "HAVING" ("MIN" | "MAX") expression {% ([, [keep], value]) => ({ having: { keep: keep.text.toLowerCase(), value } }) %}
              | "GROUP" "BY" expressions havingClause:? {% ([, , keys, having]) => ({ groupBy: { keys, having } }) %}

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
