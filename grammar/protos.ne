# Protocol buffers. The "message brace" is the `{` that separators.ts finds after NEW and a type, or inside such braces.

newMessage -> "NEW" messageType "(" commaList[namedFieldValue]:? ")" {% ([, type, , fields], place) => ({ kind: "message", type, fields: fields ?? [], place }) %}
            | "NEW" messageType bracedMessage {% ([, type, message], place) => ({ ...message, type, place }) %}
            | bracedMessage {% id %}

messageType -> dottedName {% ([text], place) => ({ text, place }) %}

namedFieldValue -> expression ("AS" fieldName):? {% ([value, named]) => ({ name: named?.[1] ?? null, value }) %}

fieldName -> anyName {% id %}
           | extensionName {% id %}

extensionName -> "(" dottedName ")" {% ([, text], place) => ({ text, place, isExtension: true }) %}

# What REPLACE_FIELDS takes after AS, where it is more than a name.
fieldPath -> extensionName
           | fieldName ("." fieldName):+ {% ([first, rest]) => [first, ...rest.map(second)] %}

bracedMessage -> "message brace" (bracedFields ",":?):? "}" {% ([, fields], place) => ({ kind: "message", type: null, fields: fields?.[0] ?? [], place }) %}

# Only an extension needs a comma before it, which could otherwise be the arguments of a call.
bracedFields -> bracedField[fieldName] laterBracedField:* {% ([first, rest]) => [first, ...rest] %}

laterBracedField -> "," bracedField[fieldName] {% second %}
                  | bracedField[plainFieldName] {% id %}

plainFieldName -> %word {% expressions.name %}
