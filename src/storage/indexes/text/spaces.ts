import { PARSING, type Space, space } from "../../pages/space.ts";
import { DocumentsPage } from "./documents-page.ts";
import { PostingsPage } from "./postings-page.ts";
import { TextRootPage } from "./root-page.ts";
import { TermDirectory } from "./term-directory.ts";

export const TEXT_ROOTS = space("textRoots", "allocated", TextRootPage.decode, PARSING);
export const DOCUMENTS = space("documents", "allocated", DocumentsPage.decode, PARSING);
export const TERM_DIRECTORIES = space("termDirectories", "allocated", TermDirectory.decode, PARSING);
export const POSTINGS = space("postings", "allocated", (bytes) => new PostingsPage(bytes));

export const TEXT_SPACES: readonly Space[] = [TEXT_ROOTS, DOCUMENTS, TERM_DIRECTORIES, POSTINGS];
