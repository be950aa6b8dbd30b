import { S3RowsError } from '../../core/errors.js';
import { endsWithName, failure, type Scope } from './scope.js';

/** A statement needs something of a VDB file that s3rows cannot run. At the start this is only a warning. */
export class AbsentError extends S3RowsError {
  readonly #reason: string;

  constructor({ code, message, place }: S3RowsError, reason: string) {
    super(code, message, place);
    this.#reason = reason;
  }

  /** The message without its place. */
  get reason(): string {
    return this.#reason;
  }
}

function reasonFor(scope: Scope, name: readonly string[], isFunction: boolean): string | undefined {
  const { absent = [] } = scope.binding.schemas;
  const declared = absent.find((each) => each.name !== undefined && endsWithName([each.schema, each.name], name));
  if (declared) return declared.reason;
  const models = absent.filter((each) => each.name === undefined);
  const named = models.find(({ schema }) => name.length > 1 && endsWithName([schema], name.slice(0, 1)));
  if (named) return named.reason;
  // Teiid would have imported the model's tables, so a definition may name one without its schema.
  const mayBeImported = models.length > 0 && name.length === 1 && scope.expanding.length > 0 && !isFunction;
  if (!mayBeImported) return undefined;
  return `The file does not define it, so it must be in another source. ${models.map(({ reason }) => reason).join(' ')}`;
}

/** For a name that was not found: fails with the reason, if it is something that the VDB file has and we lack. */
export function refuseAbsent(scope: Scope, name: readonly string[], at: number, isFunction = false): void {
  const reason = reasonFor(scope, name, isFunction);
  if (reason === undefined) return;
  const message = `${name.join('.')} cannot be used. ${reason}`;
  throw new AbsentError(failure(scope, at, 'unsupported', message), message);
}
