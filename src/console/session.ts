import { Client } from "../client/index.ts";
import { ask, button } from "./dom.ts";
import { type Place, pageFolder, Stored } from "./storage.ts";

interface Credentials {
  /** Where the API is on this site. */
  readonly path: string;
  readonly tenant: string;
  /** Empty where the site's own cookies sign requests in. */
  readonly token: string;
}

/** The only place where a token is kept. */
const saved = new Stored<Credentials>("sessionStorage", "credentials");

/**
 * Who is signed in. A page has one session for its whole life: changing it reloads the page, so that nothing of one
 * tenant's, such as a reply on its way or the editor's undo history, is left for the next.
 */
export class Session {
  readonly client: Client;
  readonly #credentials: Credentials;
  readonly #values: Stored<unknown>[] = [];

  constructor(credentials: Credentials) {
    this.#credentials = credentials;
    // Joined as text, so that no path can lead to another site.
    this.client = new Client({ ...credentials, url: `${location.origin}/${credentials.path.replace(/^\/+/, "")}` });
  }

  get tenant(): string {
    return this.#credentials.tenant;
  }

  /** A value that belongs to this tenant of this service. Signing out erases it. */
  stored<Value>(place: Place, name: string): Stored<Value> {
    const value = new Stored<Value>(place, this.#credentials.path, this.tenant, name);
    this.#values.push(value);
    return value;
  }

  /** Offers to sign in as someone else, or to sign out. */
  async change(): Promise<void> {
    const signOut = (): void => {
      for (const value of [saved, ...this.#values]) value.erase();
      location.reload();
    };
    const credentials = await askForCredentials(this.#credentials, button("Sign out and erase history", signOut));
    if (credentials !== null) location.reload();
  }
}

/** The session of the link that `npm start` prints, or else the tab's, or else one that is asked for. */
export async function startSession(): Promise<Session | null> {
  const credentials = takeLink() ?? saved.read() ?? (await askForCredentials(null));
  return credentials && new Session(credentials);
}

/** Moves the credentials out of the address, if it has any. */
export function takeLink(): Credentials | null {
  const link = new URLSearchParams(location.hash.slice(1));
  if (!link.has("token") && !link.has("tenant")) return null;
  history.replaceState(null, "", location.pathname + location.search);
  const [path, tenant, token] = [
    link.get("api") ?? pageFolder(),
    link.get("tenant") ?? "demo",
    link.get("token") ?? "",
  ];
  return remember({ path, tenant, token });
}

async function askForCredentials(current: Credentials | null, ...more: HTMLElement[]): Promise<Credentials | null> {
  const { path, tenant } = current ?? { path: pageFolder(), tenant: "demo" };
  const answers = await ask(
    "Sign in",
    [
      { name: "tenant", label: "Tenant", input: { value: tenant, required: true, autocapitalize: "none" } },
      {
        name: "token",
        label: "Token (none if this site signs you in)",
        input: { value: current?.token ?? "", type: "password", autocomplete: "off" },
      },
      { name: "path", label: "The API's path on this site", input: { value: path, autocapitalize: "none" } },
    ],
    "Sign in",
    ...more,
  );
  return answers && remember({ path: answers.path, tenant: answers.tenant, token: answers.token });
}

function remember(credentials: Credentials): Credentials {
  saved.write(credentials);
  return credentials;
}
