export const vocabulary: {
  readonly keywords: readonly string[];
  readonly functions: readonly string[];
  readonly procedures: readonly { readonly name: string }[];
};
