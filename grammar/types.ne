# Type names. Which ones exist is the binder's business.

type -> dottedName typeParameters:? {% ([name, parameters], place) => expressions.namedType(name, parameters ?? [], place) %}
      | ("PATH" | "NODE" | "EDGE" | "RECORD" | "INTERVAL" | "ANY" | "NULL") {% ([[token]], place) => expressions.namedType(token.text, [], place) %}
      | "ARRAY" {% (_, place) => ({ kind: "arrayType", element: null, place }) %}
      | ("ARRAY" | "RANGE" | %identifier) "<" valueType ">" {% expressions.containerType %}
      | structType {% id %}
      | "RECORD" recordType {% second %}

# A field of a STRUCT needs the word RECORD, which could otherwise be the field's name.
valueType -> type {% id %}
           | recordType {% id %}

recordType -> "{" commaList[recordTypeField]:? "}" {% ([, fields], place) => ({ kind: "structType", fields: fields ?? [], place }) %}

typed -> "TYPED" | ":" ":"

nullableType -> valueType ("NOT" "NULL"):? {% ([type, notNull]) => ({ type, notNull: notNull !== null }) %}

recordTypeField -> anyName typed:? valueType {% ([name, , type]) => ({ name: name.text, type }) %}

dottedName -> %identifier ("." %word):* {% ([first, rest]) => [first, ...rest.map(second)].map((token) => token.value).join(".") %}

typeParameters -> "(" commaList[%integer] ")" {% ([, parameters]) => parameters.map((token) => Number(token.value)) %}

structType -> "STRUCT" "<" commaList[structTypeField]:? ">" {% ([, , fields], place) => ({ kind: "structType", fields: fields ?? [], place }) %}
            | "STRUCT" "<>" {% (_, place) => ({ kind: "structType", fields: [], place }) %}

structTypeField -> %word:? type {% ([name, type]) => ({ name: name?.value ?? "", type }) %}
