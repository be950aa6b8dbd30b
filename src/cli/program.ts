import { Command, type Option } from 'commander';
import { readPackageJson } from '../core/package-files.js';
import { connectorFlags, outputFlags, readFlags, repeatable, serviceFlags, type Flags } from './flags.js';

type Action = (flags: Flags, ...operands: string[]) => Promise<void>;

interface Definition {
  readonly usage: string;
  readonly summary: string;
  readonly options?: readonly Option[];
  readonly examples: readonly string[];
  /** Loaded on use, so that `--help` waits for none of the engines. */
  load(): Promise<Action>;
}

const examplesText = (examples: readonly string[]): string =>
  `\nExamples:\n${examples.map((example) => `  s3rows ${example}`).join('\n')}`;

function add(parent: Command, { usage, summary, options = [], examples, load }: Definition): Command {
  const command = parent.command(usage).description(summary).addHelpText('after', examplesText(examples));
  for (const option of options) command.addOption(option);
  return command.action(async () => (await load())(command.optsWithGlobals(), ...command.args));
}

function addSqlCommands(program: Command): void {
  add(program, {
    usage: 'query [sql]',
    summary: 'run a statement; without one, read it from standard input or open a prompt',
    options: [
      ...outputFlags(),
      repeatable('--param <text>', "the next ?'s value").conflicts('params'),
      program.createOption('--params <json>', 'the values of all the ?, as a JSON array'),
    ],
    examples: [
      `query --bucket sales "SELECT region, SUM(amount) FROM '2024/*.csv' GROUP BY region"`,
      `query "SELECT * FROM './orders.xlsx' WHERE id = ?" --param 7`,
      `query "SELECT COUNT(*) FROM '-'" < orders.csv`,
      'query --file report.sql --output report.parquet',
    ],
    load: async () => (await import('./commands/query.js')).query,
  }).option('-f, --file <file>', 'read the statement from a file');
  add(program, {
    usage: 'describe <key>',
    summary: "print an object's format, columns and types, and a query to paste",
    options: readFlags(),
    examples: [
      'describe s3://sales/2024/01.csv',
      'describe ./budget.xlsx --sheet Plan',
      'describe s3://sales/2024/ --sample 1000',
    ],
    load: async () => (await import('./commands/describe.js')).describe,
  }).option('--json', 'print JSON');
  add(program, {
    usage: 'translate [sql]',
    summary: "rewrite a statement in another database's SQL",
    examples: [`translate --dialect ORACLE "SELECT LOCATE('a', name) FROM people"`],
    load: async () => (await import('./commands/translate.js')).translate,
  })
    .requiredOption('--dialect <name>', 'the target database')
    .option('-f, --file <file>', 'read the statement from a file');
  add(program, {
    usage: 'check <file>',
    summary: 'list everything in a VDB file that will not work',
    examples: ['check sales-vdb.xml'],
    load: async () => (await import('./commands/check.js')).check,
  });
}

function addServiceCommands(program: Command): void {
  add(program, {
    usage: 'serve',
    summary: 'run the REST service and the web console',
    options: serviceFlags(),
    examples: ['serve --bucket sales', 'serve --config s3rows.json --host 0.0.0.0 --read-only'],
    load: async () => (await import('./commands/serve.js')).serve,
  });
  add(program, {
    usage: 'demo',
    summary: 'serve an embedded S3 that holds the examples',
    options: serviceFlags(),
    examples: ['demo --port 3000'],
    load: async () => (await import('./commands/demo.js')).demo,
  });
}

function addObjectCommands(program: Command): void {
  add(program, {
    usage: 'ls [prefix]',
    summary: 'list the folders and objects under a prefix',
    options: outputFlags(),
    examples: ['ls s3://sales/2024/', 'ls --bucket sales --recursive --format ndjson'],
    load: async () => (await import('./commands/objects.js')).list,
  }).option('-r, --recursive', 'list the objects of all the folders below');
  add(program, {
    usage: 'cat <keys...>',
    summary: "write objects' bytes to standard output",
    examples: ['cat s3://sales/2024/01.csv | head'],
    load: async () => (await import('./commands/objects.js')).cat,
  });
  add(program, {
    usage: 'put <file> [key]',
    summary: 'save a local file, or - for standard input, as an object',
    examples: ['put orders.csv s3://sales/2024/', 'put - s3://sales/notes.txt --no-overwrite < notes.txt'],
    load: async () => (await import('./commands/objects.js')).put,
  })
    .option('--content-type <type>', "the object's media type")
    .option('--if-match <etag>', 'save only while the object has this ETag')
    .option('--no-overwrite', 'save only if there is no such object');
  add(program, {
    usage: 'rm <keys...>',
    summary: 'delete objects',
    examples: ['rm s3://sales/2024/01.csv'],
    load: async () => (await import('./commands/objects.js')).remove,
  });
}

function addCacheCommands(program: Command): void {
  const cache = program.command('cache').description('list or clear the parsed tables that are kept');
  add(cache, {
    usage: 'ls [prefix]',
    summary: 'list the cached tables, or those whose key starts with a prefix',
    options: outputFlags(),
    examples: ['cache ls 2024/'],
    load: async () => (await import('./commands/cache.js')).list,
  });
  add(cache, {
    usage: 'clear [prefix]',
    summary: 'drop the cached tables, or those whose key starts with a prefix',
    examples: ['cache clear', 'cache clear 2024/'],
    load: async () => (await import('./commands/cache.js')).clear,
  });
}

const CREDENTIALS = `
Credentials come from S3ROWS_ACCESSKEY and S3ROWS_SECRETKEY, or else as for the
AWS command. S3ROWS_BUCKET, S3ROWS_REGION and the like stand in for the flags.`;

export function createProgram(): Command {
  const { name, version, description } = readPackageJson();
  const examples = ['demo', 'ls s3://sales/', `query "SELECT * FROM 's3://sales/2024/*.csv' LIMIT 10"`];
  const program = new Command(name)
    .description(description)
    .version(version)
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help for the usage.')
    .addHelpText('after', `${CREDENTIALS}\n${examplesText(examples)}`);
  for (const option of connectorFlags()) program.addOption(option);
  for (const addCommands of [addSqlCommands, addServiceCommands, addObjectCommands, addCacheCommands]) {
    addCommands(program);
  }
  return program;
}
