export type GraphOperator = never;
