/** Who makes a call. */
export interface Caller {
  /** What `USER()` returns. */
  readonly name: string;
  /** What `HASROLE` tests. Reading objects takes `read`; saving and deleting take `write`. */
  readonly roles: readonly string[];
}

/** The caller of the library and of the command, who may do everything. */
export const OWNER: Caller = { name: 'anonymous', roles: ['read', 'write'] };
