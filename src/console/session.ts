import { Client } from "../client/index.ts";
import { ask, byId } from "./dom.ts";

/** Takes the token and the tenant from the link that `npm start` prints. They last as long as the tab. */
export function resumeSession(): Client | null {
  const link = new URLSearchParams(location.hash.slice(1));
  if (link.has("token")) {
    remember(link.get("tenant") ?? "demo", link.get("token") ?? "");
    history.replaceState(null, "", location.pathname);
  }
  const [tenant, token] = [sessionStorage.getItem("tenant"), sessionStorage.getItem("token")];
  if (tenant === null || token === null) return null;
  byId("account").textContent = `Tenant: ${tenant}`;
  return new Client({ url: location.origin, tenant, token });
}

export async function signIn(): Promise<Client | null> {
  const answers = await ask(
    "Sign in",
    [
      { name: "tenant", label: "Tenant", input: { value: sessionStorage.getItem("tenant") ?? "demo", required: true } },
      {
        name: "token",
        label: "Token",
        input: { value: sessionStorage.getItem("token") ?? "", type: "password", required: true },
      },
    ],
    "Sign in",
  );
  if (answers !== null) remember(answers.tenant, answers.token);
  return resumeSession();
}

function remember(tenant: string, token: string): void {
  sessionStorage.setItem("tenant", tenant);
  sessionStorage.setItem("token", token);
}
