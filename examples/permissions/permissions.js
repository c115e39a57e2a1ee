// Who may do what, with nested groups and nested folders. Each function takes a client that has `exact: true`.
import { gql } from "durable-gql/client";

/** The roles that allow each action. */
const ROLES = { view: ["viewer", "editor"], edit: ["editor"] };

export async function setUp(db, graph) {
  await db.createGraph(graph);
  await db.batch([
    "CREATE CONSTRAINT IF NOT EXISTS FOR (s:Subject) REQUIRE s.name IS KEY",
    "CREATE CONSTRAINT IF NOT EXISTS FOR (r:Resource) REQUIRE r.name IS KEY",
    "CREATE CONSTRAINT IF NOT EXISTS FOR (r:Resource) REQUIRE r.version IS :: INT64",
  ]);
}

export async function addMember(db, member, group) {
  await db.query(gql`
    MERGE (m:Subject {name: ${member}})
    MERGE (g:Subject {name: ${group}})
    MERGE (m)-[:MemberOf]->(g)`);
}

export async function addResource(db, name, folder = null) {
  await db.batch([
    gql`ASSERT ${folder} IS NULL OR EXISTS { MATCH (:Resource {name: ${folder}}) } AS 'No such folder'`,
    gql`
      INSERT (r:Resource {name: ${name}, version: 1, created: CURRENT_TIMESTAMP})
      MATCH (f:Resource {name: ${folder}})
      INSERT (f)-[:Contains]->(r)`,
  ]);
}

/** A subject has one role on a resource, so this replaces an earlier one. */
export async function grant(db, subject, role, resource) {
  await db.query(gql`
    MATCH (r:Resource {name: ${resource}})
    MERGE (s:Subject {name: ${subject}})
    MERGE (s)-[g:Granted]->(r)
    SET g.role = ${role}`);
}

export async function revoke(db, subject, resource) {
  await db.query(gql`MATCH (:Subject {name: ${subject}})-[g:Granted]->(:Resource {name: ${resource}}) DELETE g`);
}

/** Matches each resource `r` on which the user may take the action. */
function permitted(user, action) {
  return gql`
    (:Subject {name: ${user}})-[:MemberOf]->*()
      -[g:Granted WHERE g.role IN ${ROLES[action] ?? []}]->()
      -[:Contains]->*(r:Resource)`;
}

function isPermitted(user, action, resource) {
  return gql`EXISTS { MATCH ${permitted(user, action)} WHERE r.name = ${resource} }`;
}

export async function check(db, user, action, resource) {
  const { rows } = await db.query(gql`RETURN ${isPermitted(user, action, resource)} AS allowed`);
  return rows[0].allowed;
}

export async function list(db, user, action, { after = "", limit = 100 } = {}) {
  const { rows } = await db.query(gql`
    MATCH ${permitted(user, action)} WHERE r.name > ${after}
    RETURN DISTINCT r.name AS name ORDER BY name LIMIT ${limit}`);
  return rows.map((row) => row.name);
}

/** Gives the resource's properties, or undefined if it is missing or the user may not view it. */
export async function read(db, user, resource) {
  const { rows } = await db.query(gql`MATCH ${permitted(user, "view")} WHERE r.name = ${resource} RETURN r LIMIT 1`);
  return rows[0]?.r.properties;
}

export async function save(db, user, properties) {
  const { name, version } = properties;
  await db.batch([
    gql`ASSERT ${isPermitted(user, "edit", name)} AS 'Not allowed'`,
    gql`ASSERT EXISTS { MATCH (:Resource {name: ${name}, version: ${version}}) } AS 'Changed since it was read'`,
    gql`MATCH (r:Resource {name: ${name}}) SET r = ${{ ...properties, version: version + 1 }}`,
  ]);
}

export async function update(db, user, resource, change) {
  for (let attempt = 1; ; attempt++) {
    const properties = await read(db, user, resource);
    if (properties === undefined) throw new Error(`${user} cannot see ${resource}`);
    try {
      return await save(db, user, change(properties));
    } catch (error) {
      if (error.assertion !== "Changed since it was read" || attempt === 5) throw error;
    }
  }
}
