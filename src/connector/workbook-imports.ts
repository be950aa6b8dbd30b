// Reads the workbooks of the Excel models that declare no tables. Until one is read, its model fails by name.
import type { S3RowsError, Warning } from '../core/errors.js';
import type { Lob } from '../core/lob.js';
import { isGlob } from '../s3/glob.js';
import { sameName, type View } from '../sql/schema.js';
import { importTables, type ExcelImport } from '../vdb/excel-import.js';
import { Findings } from '../vdb/findings.js';
import type { Vdb } from '../vdb/load.js';
import type { Call } from './call.js';

/** A missing workbook costs one request to look for. Any other failure may be slow, and waits this long. */
const RETRY_MILLISECONDS = 30_000;

type Outcome =
  | { readonly tables: readonly View[]; readonly warnings: readonly Warning[] }
  | { readonly failure: string; readonly retryAt: number };

const NOT_READ: Outcome = { failure: 'It has not been read yet.', retryAt: 0 };

function failed({ code, message }: S3RowsError): Outcome {
  const [failure = ''] = message.split('\n');
  return { failure, retryAt: code === 'object_not_found' ? 0 : Date.now() + RETRY_MILLISECONDS };
}

export class WorkbookImports {
  readonly #outcomes: Map<ExcelImport, Outcome>;

  constructor(
    private readonly written: Vdb,
    private readonly newCall: () => Call,
  ) {
    this.#outcomes = new Map(written.imports.map((wanted) => [wanted, NOT_READ]));
  }

  get isDue(): boolean {
    return this.#due().length > 0;
  }

  /** The VDB with the tables that have been imported so far. */
  get vdb(): Vdb {
    const tables = [...this.written.tables];
    const absent = [...this.written.absent];
    const findings = new Findings(this.written.findings);
    for (const [{ model, key }, outcome] of this.#outcomes) {
      if ('tables' in outcome) {
        const declared = tables.filter(({ schema }) => schema === model.name);
        tables.push(...outcome.tables.filter((table) => !declared.some(({ name }) => sameName(name, table.name))));
        for (const { code, detail } of outcome.warnings) findings.warn(code, model.fault(detail));
        continue;
      }
      const reason = `The model ${model.name} takes its tables from ${key}. ${outcome.failure}`;
      absent.push({ schema: model.name, reason });
      findings.warn('workbook_not_read', model.fault(reason));
    }
    return { ...this.written, tables, absent, findings };
  }

  /** Tries each workbook that is due, and gives those that were read. */
  async run(): Promise<ExcelImport[]> {
    const imported: ExcelImport[] = [];
    for (const wanted of this.#due()) {
      const outcome = await this.#read(wanted);
      this.#outcomes.set(wanted, outcome);
      if ('tables' in outcome) imported.push(wanted);
    }
    return imported;
  }

  withdraw(imported: readonly ExcelImport[], fault: S3RowsError): void {
    for (const wanted of imported) this.#outcomes.set(wanted, failed(fault));
  }

  #due(): ExcelImport[] {
    const due = [...this.#outcomes].filter(([, outcome]) => 'retryAt' in outcome && outcome.retryAt <= Date.now());
    return due.map(([wanted]) => wanted);
  }

  async #read(wanted: ExcelImport): Promise<Outcome> {
    const { source, key } = wanted;
    const [name, args] = isGlob(key) ? ['getFiles', { pattern: key }] : ['getFile', { name: key }];
    const definition = this.written.procedures.find((each) => each.schema === source.name && each.name === name);
    if (definition?.kind !== 'source') return NOT_READ;
    const call = this.newCall();
    try {
      for await (const { file } of call.call(source.name, definition.procedure, args)) {
        const context = { limits: call.session.limits, signal: call.signal, warn: call.warn };
        return { tables: await importTables(wanted, file as Lob, context), warnings: call.warnings };
      }
      return NOT_READ;
    } catch (error) {
      return failed(call.failure(error));
    } finally {
      await call.end();
    }
  }
}
