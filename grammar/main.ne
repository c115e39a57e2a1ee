# One unambiguous grammar for ISO GQL, GoogleSQL and Cypher. The other files in this folder are appended to this one.
#
# A quoted literal matches a keyword in any case, or punctuation; the lexer learns its keywords from these literals.
# A postprocessor gets its rule's values, its place and a function that gives its first value's text. Postprocessors run once, after
# the parse, so they may throw and may change the lists that they are given.

@preprocessor module

# Declaring a lexer makes each literal one token instead of a row of characters. chart.ts supplies the tokens.
@lexer noTypes

@{%
import * as commands from "../builders/commands.ts";
import * as cypher from "../builders/cypher.ts";
import * as expressions from "../builders/expressions.ts";
import * as graph from "../builders/graph.ts";
import * as indexes from "../builders/indexes.ts";
import * as lists from "../builders/lists.ts";
import * as privacy from "../builders/privacy.ts";
import * as select from "../builders/select.ts";
import { bytes, callable, fieldVariable, float, identifier, integer, name, parameter, projected, softName, string, word } from "../terminals.ts";

const noTypes = { has: () => false };
const second = ([, value]) => value;
const third = ([, , value]) => value;
const always = (value) => () => value;
const keyword = ([[token]]) => token.text;
%}

commaList[ITEM] -> $ITEM ("," $ITEM):* {% ([[first], rest]) => [first, ...rest.map(([, [item]]) => item)] %}

bracedField[NAME] -> $NAME ":" expression {% ([[name], , value]) => ({ name, value }) %}
                   | $NAME bracedMessage {% ([[name], value]) => ({ name, value }) %}

# The first rule is where parsing starts.
start -> main {% id %}

main -> explain:? statement ";":? {% ([explain, statement]) => ({ explain, statement }) %}

explain -> "EXPLAIN" {% always("explain") %}
         | "PROFILE" {% always("profile") %}
         | "EXPLAIN" "ANALYZE" {% always("profile") %}

statement -> gqlQuery {% id %}
           | query {% id %}
           | graphClause:? schemaStatement {% ([named, statement]) => ({ ...statement, graphs: named ? [named] : [] }) %}
           | graphCommand {% id %}
           | loneStatement {% id %}

# Any word that is not reserved.
variable -> %name {% expressions.name %}

# Where nothing but a name can stand, a reserved word or a quoted string will do.
anyName -> %word {% expressions.name %}
         | %string {% expressions.name %}

# With no AS before it, a name must not look like the next clause.
bareAlias -> %softName {% expressions.name %}

asAlias -> "AS" anyName {% second %}

alias -> asAlias {% id %}
       | bareAlias {% id %}

variables -> commaList[variable] {% id %}
